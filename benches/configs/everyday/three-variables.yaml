# A slice of a system in three variables, with the step test.
problem:
  variables: [x, y, z]
  equations: [x^2 + y^2 + z^2 - 9, x*y*z - 1, x + y - z^2]
grid: {x: [-4, 4], y: [-4, 4], at: [0, 0, 1]}
stop: {test: step, tolerance: 1e-9, max_iterations: 50}
