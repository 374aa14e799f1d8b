# Noise on z³ − 1, with exact and with differenced derivatives. See docs/paper.md.
problem: {preset: cubic}
grid: {size: 100}
methods:
  - newton
  - broyden
  - cauchy
  - armijo
  - cauchy-wolfe
  - fletcher-reeves
  - polak-ribiere
  - hestenes-stiefel
  - perry
  - dfp
  - bfgs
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
  - {name: newton, line_search: interpolating, refresh: false, label: newton-recipes}
  - {name: broyden, line_search: interpolating, refresh: false, label: broyden-recipes}
  - {name: fletcher-reeves, line_search: exact, refresh: false, label: fletcher-reeves-recipes}
  - {name: polak-ribiere, line_search: exact, refresh: false, label: polak-ribiere-recipes}
  - {name: hestenes-stiefel, line_search: exact, refresh: false, label: hestenes-stiefel-recipes}
  - {name: perry, line_search: exact, refresh: false, label: perry-recipes}
  - {name: dfp, line_search: interpolating, refresh: false, label: dfp-recipes}
  - {name: bfgs, line_search: interpolating, refresh: false, label: bfgs-recipes}
  - {name: armijo, refresh: false, label: armijo-no-refresh}
noise: {kind: multiplicative, sigma: [0.04, 0.1, 0.2, 0.4]}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
