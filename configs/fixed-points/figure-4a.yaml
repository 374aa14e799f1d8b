# Ayres and Figueiredo (2020), figure 4a.
title: z² + c for c = −0.504340175446244 + 0.562765761452981i, period 5
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.504340175446244 + 0.562765761452981*i}, period: 5}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-3, tolerance: 1e-12}
solutions: [-0.79 + 0.35*i]
