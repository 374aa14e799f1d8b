# The distance test with infinitely many solutions.
problem: sin(z)
grid: {x: [-5, 5], y: [-2, 2]}
stop: {tolerance: 1e-8, max_iterations: 100}
