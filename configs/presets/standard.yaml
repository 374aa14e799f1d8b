# Chirikov's standard map on the cylinder: the angle is taken modulo 2π.
title: Standard map, period 3
problem:
  kind: map
  variables: [theta, p]
  parameters: {k: 1.2}
  equations:
    - mod(theta + p + k*sin(theta) + 1, 2*pi) - 1
    - p + k*sin(theta)
  period: 3
grid: {x: [-1, 2*pi - 1], y: [-pi, pi], size: 1000}
methods: [newton, broyden, bfgs]
max_solutions: 24
figures:
  - {name: overview, panels: [portrait, newton]}
