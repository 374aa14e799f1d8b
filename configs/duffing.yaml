# The forced Duffing oscillator, sampled once in each period of its forcing,
# as in Epitropakis and Vrahatis (2011).
title: Duffing oscillator, period 1
problem:
  kind: flow
  variables: [x, v]
  parameters: {alpha: 0.05, beta: 2}
  equations:
    - v
    - x - x^3 + alpha*cos(beta*t)
  section: {time: 2*pi/beta}
  period: 1
grid: {x: [-1.6, 1.6], y: [-1.2, 1.2], size: 500}
methods:
  - newton
  - broyden
  - {name: cauchy, step: 0.01}
  - armijo
  - cauchy-wolfe
  - fletcher-reeves
  - polak-ribiere
  - hestenes-stiefel
  - perry
  - dfp
  - bfgs
stop: {tolerance: 1e-3, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [-1.0246, 0], name: left centre, color: red}
  - {at: [0.9746, 0], name: right centre, color: blue}
others: white # the saddle between them
