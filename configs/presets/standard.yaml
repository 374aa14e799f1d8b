# Chirikov's standard map on the torus.
title: Standard map, period 3
problem:
  kind: map
  variables: [theta, p]
  parameters: {k: 1.2}
  equations:
    - theta + p + k*sin(theta)
    - p + k*sin(theta)
  wrap: {theta: [0, 2*pi], p: [-pi, pi]}
  period: 3
grid: {x: [0, 2*pi], y: [-pi, pi], size: 1000}
methods: [newton, broyden, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
