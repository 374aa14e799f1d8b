# Many runs fall into a cycle, and use up their budget.
problem: z^3 - 2*z + 2
grid: {x: [-0.3, 0.3], y: [-0.3, 0.3]}
stop: {tolerance: 1e-8, max_iterations: 200}
