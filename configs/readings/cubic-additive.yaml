# Additive noise on z³ − 1. See docs/paper.md.
problem: {preset: cubic}
grid: {size: 100}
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
noise: {kind: additive, sigma: [0.04]}
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
