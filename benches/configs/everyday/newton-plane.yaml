# The parameter plane of a method.
problem: {kind: complex, equation: (z - 1)*(z^2 + z + c), parameters: {c: 1}}
grid: {axes: c, start: 0, x: [-2.5, 2.5], y: [-2.5, 2.5]}
stop: {tolerance: 1e-8, max_iterations: 100}
