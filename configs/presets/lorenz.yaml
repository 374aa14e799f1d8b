# The Lorenz flow where it falls through z = 27. Its shortest orbit does so twice.
# The two equilibria (±√72, ±√72) lie on the plane, and count as fixed points.
title: Lorenz flow, period 2
problem:
  kind: flow
  variables: [x, y, z]
  parameters: {sigma: 10, rho: 28, beta: 8/3}
  equations:
    - sigma*(y - x)
    - x*(rho - z) - y
    - x*y - beta*z
  section: {variable: z, at: 27, direction: down, max_time: 20}
  period: 2
grid: {x: [-10, 10], y: [-10, 10], size: 400}
methods: [newton]
stop: {tolerance: 1e-3, max_evaluations: 120}
figures:
  - {name: overview, panels: [portrait, newton]}
