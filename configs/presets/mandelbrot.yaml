# Each pixel is a value of c, and its orbit starts at the critical point 0.
title: The Mandelbrot set
problem:
  kind: complex
  equation: z^2 + c
  parameters: {c: 0}
  period: 1
grid: {axes: c, start: 0, x: [-2.2, 0.8], y: [-1.5, 1.5], size: 1000}
methods: [dynamics]
picture: {color_by: escape}
figures: [{name: overview, panels: [dynamics]}]
