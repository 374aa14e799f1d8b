# Ayres and Figueiredo (2020), figure 10. The paper rounds c to −0.60 − 0.66i, where no cycle of
# period 6 attracts; this is the centre of the component beside it.
title: z² + c for c = −0.597 − 0.663i, period 6
problem: {kind: complex, equation: z^2 + c, parameters: {c: -0.596891644645127 - 0.66298074457703*i}, period: 6}
grid: {x: [-2.01, 1.99], y: [-1.99, 2.01]}
search: {algorithm: fixed-point-5, tolerance: 4.1/2^17}
