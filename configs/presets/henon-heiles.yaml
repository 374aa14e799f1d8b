# A star in a galaxy's potential, at energy 1/12, where it passes x = 0 upward.
# The energy fixes px, so a point is (y, py). Starts outside the oval have no such px.
title: Hénon–Heiles flow, period 1
problem:
  kind: flow
  variables: [x, y, px, py]
  equations:
    - px
    - py
    - -x - 2*x*y
    - -y - x^2 + y^2
  section: {variable: x, at: 0, direction: up, max_time: 20}
  integral:
    formula: (px^2 + py^2 + x^2 + y^2)/2 + x^2*y - y^3/3
    level: 1/12
    solve_for: px
grid: {x: [-0.4, 0.52], y: [-0.46, 0.46], size: 400}
methods: [newton]
stop: {tolerance: 1e-4, max_evaluations: 120}
figures:
  - {name: overview, panels: [portrait, newton]}
