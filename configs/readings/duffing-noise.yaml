# Noise on Duffing's oscillator. See docs/paper.md.
problem: {preset: duffing}
grid: {size: 40}
methods:
  - newton
  - broyden
  - cauchy
  - armijo
  - cauchy-wolfe
  - fletcher-reeves
  - polak-ribiere
  - hestenes-stiefel
  - perry
  - dfp
  - bfgs
noise: {kind: multiplicative, sigma: [0.04]}
stop: {tolerance: 1e-3, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [-1.0246, 0], name: left centre, color: red}
  - {at: [0.9746, 0], name: right centre, color: blue}
others: white # the saddle between them
