# Figures 6 to 7 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: z³ − 1, two methods under rising noise
problem: {preset: cubic}
grid: {size: 1000}
methods:
  - {name: newton, line_search: interpolating}
  - {name: armijo, refresh: true}
noise: {kind: multiplicative, sigma: [0.04, 0.1, 0.2, 0.4], seed: 1, refresh: false}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
figures:
  - name: figure-06
    title: "Figure 6. z³ − 1: Newton under noise"
    panels: [newton-sigma-0.04, newton-sigma-0.1, newton-sigma-0.2, newton-sigma-0.4]
  - name: figure-07
    title: "Figure 7. z³ − 1: Armijo under noise"
    panels: [armijo-sigma-0.04, armijo-sigma-0.1, armijo-sigma-0.2, armijo-sigma-0.4]
