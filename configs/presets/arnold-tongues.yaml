# The circle map of Arnold (1961). In each tongue its rotation number is locked at one fraction.
title: Arnold's tongues
problem:
  kind: map
  variables: [x]
  parameters: {W: 0.5, K: 1}
  equations: [x + W - K*sin(2*pi*x)/(2*pi)]
  wrap: {x: [0, 1]}
grid: {axes: [W, K], start: 0.1, x: [0, 1], y: [0, 1], size: 600}
methods: [rotation]
stop: {max_iterations: 1000}
figures: [{name: overview, panels: [rotation]}]
