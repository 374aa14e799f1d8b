# It ends up swinging, or turning over in either direction.
title: Forced damped pendulum
problem:
  kind: flow
  variables: [q, v]
  parameters: {damping: 0.2, force: 1.66}
  equations:
    - dq/dt = v
    - dv/dt = force*cos(t) - damping*v - sin(q)
  wrap: {q: [-pi, pi]}
  section: {time: 2*pi}
grid: {x: [-pi, pi], y: [-2, 4], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
