# Each orbit goes to the strange attractor of Hénon (1976), or to infinity.
title: Hénon's attractor and its basin
problem:
  kind: map
  variables: [x, y]
  parameters: {a: 1.4, b: 0.3}
  equations:
    - 1 - a*x^2 + y
    - b*x
grid: {x: [-2, 2], y: [-2, 2], size: 1000}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
