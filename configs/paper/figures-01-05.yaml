# Figures 1 to 5 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: z³ − 1
problem: {preset: cubic}
grid: {size: 1000}
methods:
  - {name: newton, line_search: interpolating}
  - {name: broyden, line_search: interpolating}
  - cauchy
  - armijo
  - cauchy-wolfe
  - {name: fletcher-reeves, line_search: exact}
  - {name: polak-ribiere, line_search: exact}
  - {name: hestenes-stiefel, line_search: exact}
  - {name: perry, line_search: exact}
  - {name: dfp, line_search: interpolating}
  - {name: bfgs, line_search: interpolating}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
figures:
  - name: figure-01
    title: "Figure 1. z³ − 1: Newton and Broyden"
    panels: [newton, broyden]
  - name: figure-02
    title: "Figure 2. z³ − 1: the objective"
    panels: [contour]
  - name: figure-03
    title: "Figure 3. z³ − 1: steepest descent"
    panels: [cauchy, armijo, cauchy-wolfe]
  - name: figure-04
    title: "Figure 4. z³ − 1: conjugate gradients"
    panels: [fletcher-reeves, polak-ribiere, hestenes-stiefel, perry]
  - name: figure-05
    title: "Figure 5. z³ − 1: quasi-Newton descent"
    panels: [dfp, bfgs]
