# The two orbits of period 5 of Hénon's area-preserving map, as in Epitropakis and Vrahatis (2011).
title: Hénon map, period 5
problem:
  kind: map
  variables: [x, y]
  parameters: {c: 0.24, s: sqrt(1 - c^2)}
  equations:
    - c*x - s*(y - x^2)
    - s*x + c*(y - x^2)
  period: 5
grid: {x: [-1, 1], y: [-1, 1], size: 1000}
methods:
  - newton
  - broyden
  - {name: cauchy, step: 0.05} # the paper gives no step, and with 0.01 only 2% of the starts arrive in time
  - armijo
  - cauchy-wolfe
  - fletcher-reeves
  - polak-ribiere
  - hestenes-stiefel
  - perry
  - dfp
  - bfgs
stop: {tolerance: 1e-4, norm: max, max_evaluations: 5000}
solutions:
  - {at: [0.5672, -0.1223], name: stable 1}
  - {at: [0.5672, 0.4441], name: stable 2}
  - {at: [0.0174, 0.5800], name: stable 3}
  - {at: [-0.5586, 0.1560], name: stable 4}
  - {at: [0.0174, -0.5797], name: stable 5}
  - {at: [0.2942, -0.4275], name: unstable 1}
  - {at: [0.5696, 0.1622], name: unstable 2}
  - {at: [0.2942, 0.5140], name: unstable 3}
  - {at: [-0.3444, 0.3882], name: unstable 4}
  - {at: [-0.3444, -0.2696], name: unstable 5}
others: white # the two fixed points
