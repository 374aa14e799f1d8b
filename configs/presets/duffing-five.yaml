# Ueda's hardening spring. Five periodic motions coexist: two of period 1, two of 2, and one of 3.
title: Duffing oscillator with five attractors
problem:
  kind: flow
  variables: [x, v]
  parameters: {damping: 0.08, force: 0.2}
  equations:
    - dx/dt = v
    - dv/dt = -damping*v - x^3 + force*cos(t)
  section: {time: 2*pi}
grid: {x: [-1, 1], y: [-0.5, 1], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
