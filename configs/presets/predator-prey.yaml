# Logistic prey x and a predator y, in discrete time.
title: Predator–prey map, period 2
problem:
  kind: map
  variables: [x, y]
  parameters: {a: 3.6545, b: 1/0.31}
  equations:
    - a*x*(1 - x) - x*y
    - b*x*y
  period: 2
grid: {x: [0, 1], y: [0, 3], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
