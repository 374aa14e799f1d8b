# Noise on Duffing's oscillator. See docs/paper.md.
problem: {preset: duffing}
grid: {size: 40}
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
  - {name: newton, line_search: interpolating, refresh: false, label: newton-recipes}
  - {name: broyden, line_search: interpolating, refresh: false, label: broyden-recipes}
  - {name: fletcher-reeves, line_search: exact, refresh: false, label: fletcher-reeves-recipes}
  - {name: polak-ribiere, line_search: exact, refresh: false, label: polak-ribiere-recipes}
  - {name: hestenes-stiefel, line_search: exact, refresh: false, label: hestenes-stiefel-recipes}
  - {name: perry, line_search: exact, refresh: false, label: perry-recipes}
  - {name: dfp, line_search: interpolating, refresh: false, label: dfp-recipes}
  - {name: bfgs, line_search: interpolating, refresh: false, label: bfgs-recipes}
  - {name: armijo, refresh: false, label: armijo-no-refresh}
noise: {kind: multiplicative, sigma: [0.04]}
stop: {tolerance: 1e-3, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [-1.0246, 0], name: left centre, color: red}
  - {at: [0.9746, 0], name: right centre, color: blue}
others: white # the saddle between them
