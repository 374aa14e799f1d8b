# A star in a galaxy's potential at energy 1/8, from where it passes x = 0 upward (Hénon and Heiles 1964).
# The energy fixes px, so a start is (y, py). Those outside the oval have no such px, and stay white.
title: Order and chaos in the Hénon–Heiles flow
problem:
  kind: flow
  variables: [x, y, px, py]
  equations:
    - px
    - py
    - -x - 2*x*y
    - -y - x^2 + y^2
  section: {variable: x, at: 0, direction: up}
  integral:
    formula: (px^2 + py^2 + x^2 + y^2)/2 + x^2*y - y^3/3
    level: 1/8
    solve_for: px
grid: {x: [-0.46, 0.7], y: [-0.52, 0.52], size: 200}
methods: [fli]
stop: {max_iterations: 1000}
figures: [{name: overview, panels: [fli]}]
