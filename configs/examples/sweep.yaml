title: Newton on z³ + cz − 1
problem:
  kind: complex
  equation: z^3 + c*z - 1
  parameters: {c: {from: -1.5, to: 1.5, count: 31}}
grid: {size: 400}
stop: {max_iterations: 200}
