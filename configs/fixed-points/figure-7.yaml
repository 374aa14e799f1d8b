# Ayres and Figueiredo (2020), figure 7.
title: z² + c for c = −0.12 + 0.74i, period 3
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.12 + 0.74*i}, period: 3}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-3, tolerance: 1e-12}
solutions: [-0.0099 + 0.0052*i]
