# Figures 10 to 14 of Epitropakis and Vrahatis (2011). See docs/paper.md for the reading of each method.
title: Hénon map, period 5
problem: {preset: henon}
grid: {size: 1000}
methods:
  - {name: newton, line_search: interpolating}
  - {name: broyden, line_search: interpolating}
  - {name: cauchy, step: 0.05} # the paper gives no step here
  - armijo
  - cauchy-wolfe
  - {name: fletcher-reeves, line_search: exact}
  - {name: polak-ribiere, line_search: exact}
  - {name: hestenes-stiefel, line_search: exact}
  - {name: perry, line_search: exact}
  - {name: dfp, line_search: interpolating}
  - {name: bfgs, line_search: interpolating}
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
  - name: figure-10
    title: "Figure 10. The Hénon map, and the objective for period 5"
    panels: [portrait, contour]
  - name: figure-11
    title: "Figure 11. Hénon map, period 5: Newton and Broyden"
    panels: [newton, broyden]
  - name: figure-12
    title: "Figure 12. Hénon map, period 5: steepest descent"
    panels: [cauchy, armijo, cauchy-wolfe]
  - name: figure-13
    title: "Figure 13. Hénon map, period 5: conjugate gradients"
    panels: [fletcher-reeves, polak-ribiere, hestenes-stiefel, perry]
  - name: figure-14
    title: "Figure 14. Hénon map, period 5: quasi-Newton descent"
    panels: [dfp, bfgs]
