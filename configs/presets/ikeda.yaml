# Light in a ring cavity with a nonlinear medium.
title: Ikeda map, period 3
problem:
  kind: map
  variables: [x, y]
  parameters: {u: 0.9}
  equations:
    - 1 + u*(x*cos(0.4 - 6/(1 + x^2 + y^2)) - y*sin(0.4 - 6/(1 + x^2 + y^2)))
    - u*(x*sin(0.4 - 6/(1 + x^2 + y^2)) + y*cos(0.4 - 6/(1 + x^2 + y^2)))
  period: 3
grid: {x: [-1, 2.5], y: [-2.4, 1.1], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
