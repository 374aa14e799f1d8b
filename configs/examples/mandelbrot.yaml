title: Newton on (z − 1)(z² + z + c), from its free critical point
problem:
  kind: complex
  equation: (z - 1)*(z^2 + z + c)
  parameters: {c: 1}
grid: {axes: c, start: 0, x: [0.2, 0.4], y: [1.54, 1.74]}
stop: {max_iterations: 300}
figures: [{name: plane, panels: [newton]}]
