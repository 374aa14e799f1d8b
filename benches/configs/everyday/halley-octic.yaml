# Runs so short that all else counts.
problem: z^8 + 15*z^4 - 16
grid: {x: [-3, 3], y: [-3, 3]}
methods: [halley]
stop: {tolerance: 1e-8, max_iterations: 100}
