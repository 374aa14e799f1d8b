# Devaney's piecewise linear map. Newton's method solves each piece in one step.
title: Gingerbreadman map, period 5
problem:
  kind: map
  variables: [x, y]
  equations:
    - 1 - y + abs(x)
    - x
  period: 5
grid: {x: [-4, 9], y: [-4, 9], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
