problem: {kind: map, parameters: {a: 1, b: 0.3}, equations: [1 - a*x^2 + y, b*x]}
grid: {axes: [a, b], start: [0, 0], x: [0.1, 1.9], y: [0.1, 0.3], size: 12}
methods: [dynamics]
picture: {color_by: exponent}
