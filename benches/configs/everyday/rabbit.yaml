# A filled Julia set.
problem: {kind: complex, equation: z^2 - 0.123 + 0.745*i, period: 1}
grid: {x: [-1.5, 1.5], y: [-1.5, 1.5]}
methods: [dynamics]
