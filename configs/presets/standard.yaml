# Chirikov's standard map on the torus. The cut in the angle is at −1, away from the fixed points.
title: Standard map, period 3
problem:
  kind: map
  variables: [theta, p]
  parameters: {k: 1.2}
  equations:
    - mod(theta + p + k*sin(theta) + 1, 2*pi) - 1
    - mod(p + k*sin(theta) + pi, 2*pi) - pi
  period: 3
grid: {x: [-1, 2*pi - 1], y: [-pi, pi], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
