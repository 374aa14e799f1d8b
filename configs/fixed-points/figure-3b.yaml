# Ayres and Figueiredo (2020), figures 3b and 8.
title: z² + c for c = −1.3, period 4
problem: {kind: complex, equation: z^2 + c, parameters: {c: -1.3}, period: 4}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-2, tolerance: 1e-12}
solutions: [-1.29]
