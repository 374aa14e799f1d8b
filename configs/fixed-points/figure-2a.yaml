# Ayres and Figueiredo (2020), figure 2a.
title: z² + c for c = −0.122561166876654 + 0.744861766619744i, period 3
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.122561166876654 + 0.744861766619744*i}, period: 3}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-1, tolerance: 1e-12}
solutions: [0]
