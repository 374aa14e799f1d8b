problems:
  - {name: square, equation: z^2 - 1}
  - {name: cube, equation: z^3 - 1}
grid: 8
methods: [newton, halley]
