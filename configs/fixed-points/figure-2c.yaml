# Ayres and Figueiredo (2020), figures 2c and 5c.
title: z² + c for c = −1.2, period 2
problem: {kind: complex, equation: z^2 + c, parameters: {c: -1.2}, period: 2}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-1, tolerance: 1e-12}
solutions: [0.17]
