# A flow with two points of rest.
problem:
  equations: [dx/dt = v, dv/dt = x - x^3 - 0.2*v]
grid: {x: [-3, 3], y: [-3, 3]}
methods: [dynamics]
