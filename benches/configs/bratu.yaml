# Bratu's problem u'' + exp(u) = 0 by finite differences, from the plane of its first two modes.
problem:
  parameters: {N: 200, h: 1/(N + 1)}
  variables: u[1..N]
  where:
    u[0]: 0
    u[N+1]: 0
  equations:
    - u[i-1] - 2*u[i] + u[i+1] + h^2*exp(u[i]) = 0 for i in 1..N
grid:
  axes: [a, b]
  start: a*sin(pi*i*h) + b*sin(2*pi*i*h) for i in 1..N
  x: [-1, 6]
  y: [-3, 3]
  size: 200
stop: {tolerance: 1e-4, max_iterations: 50, max_evaluations: 100000}
