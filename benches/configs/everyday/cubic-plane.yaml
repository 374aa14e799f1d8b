# The parameter plane of another polynomial.
problem: {kind: complex, equation: z^3 + c, parameters: {c: 0}, period: 1}
grid: {axes: c, start: 0, x: [-1.5, 1.5], y: [-1.5, 1.5]}
methods: [dynamics]
stop: {max_iterations: 500}
