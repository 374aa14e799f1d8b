# The residual test.
problem: z^5 - z + 1
grid: {x: [-2, 2], y: [-2, 2]}
stop: {test: residual, tolerance: 1e-10, max_iterations: 100}
