problem: {kind: map, equations: [1 - 0.9*x^2 + y, 0.3*x]}
grid: 12
methods: [dynamics, newton]
