# Figures 8 to 9 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: z³ − 1, eight methods under noise
problem: {preset: cubic}
grid: {size: 1000}
methods:
  - cauchy
  - {name: cauchy-wolfe, refresh: true}
  - {name: fletcher-reeves, line_search: exact}
  - {name: polak-ribiere, line_search: exact}
  - {name: hestenes-stiefel, line_search: exact}
  - {name: perry, line_search: exact}
  - {name: dfp, line_search: interpolating}
  - {name: bfgs, line_search: interpolating}
noise: {kind: multiplicative, sigma: [0.04], seed: 1, refresh: false}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
figures:
  - name: figure-08
    title: "Figure 8. z³ − 1: four methods under noise"
    panels: [cauchy-sigma-0.04, cauchy-wolfe-sigma-0.04, fletcher-reeves-sigma-0.04, polak-ribiere-sigma-0.04]
  - name: figure-09
    title: "Figure 9. z³ − 1: four more methods under noise"
    panels: [hestenes-stiefel-sigma-0.04, perry-sigma-0.04, dfp-sigma-0.04, bfgs-sigma-0.04]
