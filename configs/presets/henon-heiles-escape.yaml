# Above the energy 1/6 a star can leave by three channels (Aguirre et al. 2001).
# It starts on x = 0, where the energy fixes px. Starts outside the oval have no such px.
title: Escape from the Hénon–Heiles potential
problem:
  kind: flow
  variables: [x, y, px, py]
  parameters: {energy: 0.2}
  equations:
    - dx/dt = px
    - dy/dt = py
    - dpx/dt = -x - 2*x*y
    - dpy/dt = -y - x^2 + y^2
  section: {variable: x}
  integral:
    formula: (px^2 + py^2 + x^2 + y^2)/2 + x^2*y - y^3/3
    level: energy
    solve_for: px
  exits:
    up: y > 1.5
    left: x < -1.3 and y < 0
    right: x > 1.3 and y < 0
grid: {x: [-0.6, 1.2], y: [-0.7, 0.7], size: [600, 467]}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
