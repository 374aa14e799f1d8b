# A particle that is kicked by the opposing beam once in each turn of a collider.
title: Beam–beam map, period 8
problem:
  kind: map
  variables: [x, p]
  parameters: {omega: 2*pi*0.14}
  equations:
    - cos(omega)*x + sin(omega)*(p + 1 - exp(-x^2))
    - -sin(omega)*x + cos(omega)*(p + 1 - exp(-x^2))
  period: 8
grid: {x: [-5, 5], y: [-5, 5], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
