# Other readings of the methods on z³ − 1. See docs/paper.md.
problem: {preset: cubic}
grid: {size: 200}
methods:
  - {name: broyden, line_search: none, label: broyden-undamped}
  - {name: newton, derivatives: finite-difference, label: newton-differences}
  - {name: cauchy, derivatives: finite-difference, label: cauchy-differences}
  - {name: armijo, derivatives: finite-difference, label: armijo-differences}
  - {name: cauchy-wolfe, derivatives: finite-difference, label: cauchy-wolfe-differences}
  - {name: fletcher-reeves, derivatives: finite-difference, label: fletcher-reeves-differences}
  - {name: polak-ribiere, derivatives: finite-difference, label: polak-ribiere-differences}
  - {name: hestenes-stiefel, derivatives: finite-difference, label: hestenes-stiefel-differences}
  - {name: perry, derivatives: finite-difference, label: perry-differences}
  - {name: dfp, derivatives: finite-difference, label: dfp-differences}
  - {name: bfgs, derivatives: finite-difference, label: bfgs-differences}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
