problem: [dx/dt = v, dv/dt = x - x^3 - 0.3*v, dw/dt = -w]
grid: 12
methods: [dynamics]
statistics: {samples: 100}
