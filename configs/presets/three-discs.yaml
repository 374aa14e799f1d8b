# A billiard ball leaves three discs by one of the gaps between them. It starts on the x-axis, in the direction `angle`.
title: Billiard of three discs
problem:
  kind: flow
  variables: [x, y, u, v]
  parameters: {gap: 0.3, R: (2 + gap)/sqrt(3)}
  where:
    - a[k] = R*cos(2*pi*k/3) for k in 1..3
    - b[k] = R*sin(2*pi*k/3) for k in 1..3
    - inward[k] = u*(x - a[k]) + v*(y - b[k]) for k in 1..3
  equations: [dx/dt = u, dy/dt = v, du/dt = 0, dv/dt = 0]
  events:
    - when: (x - a[k])^2 + (y - b[k])^2 <= 1 for k in 1..3
      set:
        u: u - 2*inward[k]*(x - a[k])
        v: v - 2*inward[k]*(y - b[k])
  exits:
    left: x < -R
    up: x + sqrt(3)*y > 2*R
    down: x - sqrt(3)*y > 2*R
grid:
  axes: [place, angle]
  start: [place, 0, cos(angle), sin(angle)]
  x: [-0.6, 0.3]
  y: [-pi, pi]
  size: 500
methods: [dynamics]
statistics: {samples: 0}
figures: [{name: overview, panels: [dynamics]}]
