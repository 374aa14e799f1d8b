# Hénon's dissipative map, with its strange attractor.
title: Classical Hénon map, period 4
problem:
  kind: map
  variables: [x, y]
  parameters: {a: 1.4, b: 0.3}
  equations:
    - 1 - a*x^2 + y
    - b*x
  period: 4
grid: {x: [-1.5, 1.5], y: [-1, 1], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
