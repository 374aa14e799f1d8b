# The cube roots of unity, as in Epitropakis and Vrahatis (2011).
title: z³ − 1
problem:
  kind: complex
  equation: z^3 - 1
grid: {x: [-2, 2], y: [-2, 2], size: 1000}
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
stop: {tolerance: 1e-4, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [1, 0], name: r1, color: red}
  - {at: [-1/2, sqrt(3)/2], name: r2, color: green}
  - {at: [-1/2, -sqrt(3)/2], name: r3, color: blue}
