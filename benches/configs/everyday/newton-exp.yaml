# The step test, infinitely many solutions, and many runs that fail.
problem: z*exp(z) - 1
grid: {x: [-4, 4], y: [-4, 4]}
stop: {test: step, tolerance: 1e-8, max_iterations: 100}
