# Ayres and Figueiredo (2020), figure 5b.
title: z² + c for c = −0.10 + 0.72i, period 3
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.10 + 0.72*i}, period: 3}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-4, tolerance: 1e-12}
solutions: [-0.07 + 0.011*i]
