problem: {kind: objective, variables: [x, y], equation: x^4 + (y^2 - 1)^2}
grid: {size: 8}
search: {box: [[-1, 1], [-1, 2]], max_boxes: 2000}
