# Lorenz's (1984) model of the westerlies. A point, a cycle and chaos coexist (Freire et al. 2008).
title: Lorenz-84, on the plane z = 0
problem:
  kind: flow
  variables: [x, y, z]
  parameters: {F: 6.886, G: 1.347, a: 0.255, b: 4}
  equations:
    - dx/dt = -y^2 - z^2 - a*x + a*F
    - dy/dt = x*y - b*x*z - y + G
    - dz/dt = b*x*y + x*z - z
grid: {x: [-3, 3], y: [-3, 3], size: 400}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
