# Two rotations coupled by a sextupole kick. The grid is a slice beside the invariant plane y = q = 0.
title: 4-D symplectic Hénon map, period 5
problem:
  kind: map
  variables: [x, p, y, q]
  parameters: {c1: 0.24, s1: sqrt(1 - c1^2), c2: cos(2*pi*0.31), s2: sin(2*pi*0.31)}
  equations:
    - c1*x - s1*(p - x^2 + y^2)
    - s1*x + c1*(p - x^2 + y^2)
    - c2*y - s2*(q + 2*x*y)
    - s2*y + c2*(q + 2*x*y)
  period: 5
grid: {x: [-1, 1], y: [-1, 1], axes: [x, p], at: [0, 0, 0.1, 0], size: 1000}
methods: [newton, bfgs]
figures:
  - {name: overview, panels: [portrait, newton]}
