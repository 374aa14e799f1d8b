# The parameter plane of a real map.
problem:
  kind: map
  variables: [x, y]
  parameters: {a: 1.4, b: 0.3}
  equations: [1 - a*x^2 + y, b*x]
grid: {axes: [a, b], start: [0, 0], x: [0, 2], y: [-0.5, 0.5]}
methods: [dynamics]
stop: {max_iterations: 1000}
