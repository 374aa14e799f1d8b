# A gear rattles in its backlash, and loses a tenth of its speed at each wall.
title: Impact oscillator
problem:
  kind: flow
  variables: [x, v]
  parameters: {restitution: 0.9, force: 0.48}
  equations:
    - dx/dt = v
    - dv/dt = 0.1 - 0.1*v + force*(sin(t) - 0.1*cos(t))
  events:
    - {when: x >= 0, set: {v: -restitution*v}}
    - {when: x <= -1, set: {v: -restitution*v}}
  section: {time: 2*pi}
grid: {x: [-1, 0], y: [-1, 1], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
