# Douady's rabbit. Its inside goes to a cycle of period 3.
title: The Julia set of z² − 0.123 + 0.745i
problem:
  kind: complex
  equation: z^2 + c
  parameters: {c: -0.123 + 0.745*i}
  period: 1
grid: {x: [-1.6, 1.6], y: [-1.6, 1.6], size: 1000}
methods: [dynamics]
picture: {color_by: escape}
figures: [{name: overview, panels: [dynamics]}]
