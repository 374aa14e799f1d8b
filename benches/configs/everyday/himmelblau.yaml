# Long runs of a few operations each.
problem: {kind: objective, equation: (x^2 + y - 11)^2 + (x + y^2 - 7)^2}
grid: {x: [-5, 5], y: [-5, 5]}
methods: [{name: cauchy, step: 0.002}]
