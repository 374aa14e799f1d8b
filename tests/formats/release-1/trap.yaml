problem: {kind: complex, equation: z^3 - 2*z + 2}
grid: {size: 40}
picture: {traps: true}
