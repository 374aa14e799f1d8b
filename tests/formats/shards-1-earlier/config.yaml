problem: {kind: objective, variables: [x, y], equation: (x^2 - 1)^2 + y^2}
grid: {size: 16}
