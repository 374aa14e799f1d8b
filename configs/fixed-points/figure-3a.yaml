# Ayres and Figueiredo (2020), figures 3a and 5a.
title: z² + c for c = −1.3815474844320614695, period 8
problem: {kind: complex, equation: z^2 + c, parameters: {c: -1.3815474844320614695}, period: 8}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-2, tolerance: 1e-12, max_boxes: 2e7, max_seconds: 300}
solutions: [-1.10]
