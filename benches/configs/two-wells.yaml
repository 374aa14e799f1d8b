problem:
  equations:
    - dx/dt = v
    - dv/dt = x - x^3 - 0.15*v
grid: {x: [-2, 2], y: [-2, 2], size: 200}
methods: [dynamics]
