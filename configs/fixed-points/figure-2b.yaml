# Ayres and Figueiredo (2020), figures 2b, 4b, 6 and 9.
title: z² + c for c = −0.16 − 0.15i, period 1
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.16 - 0.15*i}, period: 1}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-1, tolerance: 1e-12}
solutions: [-0.15 - 0.11*i]
