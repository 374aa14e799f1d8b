# The Rössler flow where it passes x = 0 upward.
title: Rössler flow, period 2
problem:
  kind: flow
  variables: [x, y, z]
  parameters: {a: 0.2, b: 0.2, c: 5.7}
  equations:
    - -y - z
    - x + a*y
    - b + z*(x - c)
  section: {variable: x, at: 0, direction: up, max_time: 30}
  period: 2
grid: {x: [-12, -2], y: [0, 0.06], size: 400}
methods: [newton]
stop: {tolerance: 1e-3, max_evaluations: 120}
figures:
  - {name: overview, panels: [portrait, newton]}
