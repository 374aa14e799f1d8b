# Noise on the Hénon map. See docs/paper.md.
problem: {preset: henon}
grid: {size: 100}
methods:
  - newton
  - broyden
  - {name: cauchy, step: 0.05}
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
