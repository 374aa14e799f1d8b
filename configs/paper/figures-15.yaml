# Figure 15 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: Hénon map, period 5, under noise
problem: {preset: henon}
grid: {size: 1000}
methods:
  - {name: newton, line_search: interpolating}
  - {name: armijo, refresh: true}
  - {name: hestenes-stiefel, line_search: exact}
  - {name: fletcher-reeves, line_search: exact}
noise: {kind: multiplicative, sigma: [0.04], seed: 1, refresh: false}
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
figures:
  - name: figure-15
    title: "Figure 15. Hénon map, period 5: four methods under noise"
    panels: [newton-sigma-0.04, armijo-sigma-0.04, hestenes-stiefel-sigma-0.04, fletcher-reeves-sigma-0.04]
