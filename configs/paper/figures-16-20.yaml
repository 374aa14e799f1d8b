# Figures 16 to 20 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: Duffing oscillator, period 1
problem: {preset: duffing}
grid: {size: 500}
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
stop: {tolerance: 1e-3, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [-1.0246, 0], name: left centre, color: red}
  - {at: [0.9746, 0], name: right centre, color: blue}
others: white # the saddle between them
figures:
  - name: figure-16
    title: "Figure 16. Duffing's oscillator, and the objective for period 1"
    panels: [portrait, contour]
  - name: figure-17
    title: "Figure 17. Duffing's oscillator: Newton and Broyden"
    panels: [newton, broyden]
  - name: figure-18
    title: "Figure 18. Duffing's oscillator: steepest descent"
    panels: [cauchy, armijo, cauchy-wolfe]
  - name: figure-19
    title: "Figure 19. Duffing's oscillator: conjugate gradients"
    panels: [fletcher-reeves, polak-ribiere, hestenes-stiefel, perry]
  - name: figure-20
    title: "Figure 20. Duffing's oscillator: quasi-Newton descent"
    panels: [dfp, bfgs]
