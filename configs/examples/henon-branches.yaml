problem: {kind: map, parameters: {a: 0.5}, equations: [1 - a*x^2 + y, 0.3*x]}
grid: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: a, range: [-0.2, 1.3]}
