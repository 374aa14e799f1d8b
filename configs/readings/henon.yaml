# Other readings of the methods on the Hénon map. See docs/paper.md.
problem: {preset: henon}
grid: {size: 200}
methods:
  - {name: broyden, line_search: none, label: broyden-undamped}
  - {name: cauchy, step: 0.02, label: cauchy-0.02}
  - {name: cauchy, step: 0.01, label: cauchy-0.01}
  - {name: cauchy, step: 0.1, label: cauchy-0.1}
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
stop: {tolerance: 1e-4, norm: max, max_evaluations: 5000}
solutions:
  - {at: [0.5672, -0.1223], name: stable 1}
  - {at: [0.5672, 0.4441], name: stable 2}
  - {at: [0.0174, 0.5800], name: stable 3}
  - {at: [-0.5586, 0.1560], name: stable 4}
  - {at: [0.0174, -0.5797], name: stable 5}
  - {at: [0.2942, -0.4275], name: unstable 1}
  - {at: [0.5696, 0.1622], name: unstable 2}
  - {at: [0.2942, 0.5140], name: unstable 3}
  - {at: [-0.3444, 0.3882], name: unstable 4}
  - {at: [-0.3444, -0.2696], name: unstable 5}
others: white # the two fixed points
