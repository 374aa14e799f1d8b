problem: {kind: complex, parameters: {c: 0.3}, equation: z^3 + (c - 1)*z - c}
grid: {axes: c, start: 0, size: 8}
