# A bob is let go, from rest, at a small height above three magnets on the unit circle.
title: Magnetic pendulum
problem:
  kind: flow
  variables: [x, y, u, v]
  parameters: {height: 0.2, friction: 0.2, omega: 0.8, s: sqrt(3)/2}
  where:
    pull(a, b): ((a - x)^2 + (b - y)^2 + height^2)^(-3/2)
    p1: pull(1, 0)
    p2: pull(-1/2, s)
    p3: pull(-1/2, -s)
  equations:
    - dx/dt = u
    - dy/dt = v
    - du/dt = -omega^2*x - friction*u + (1 - x)*p1 + (-1/2 - x)*(p2 + p3)
    - dv/dt = -omega^2*y - friction*v - y*p1 + (s - y)*p2 + (-s - y)*p3
grid: {x: [-3, 3], y: [-3, 3], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
