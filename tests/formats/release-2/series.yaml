problem: {kind: map, parameters: {a: [0.2, 0.9]}, equations: [1 - a*x^2 + y, 0.3*x]}
grid: 8
methods: [dynamics]
