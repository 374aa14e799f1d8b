# A method of third order on a transcendental equation, with the residual test.
problem: cos(z) - z
grid: {x: [-3, 3], y: [-3, 3]}
methods: [chebyshev]
stop: {test: residual, tolerance: 1e-9, max_iterations: 50}
