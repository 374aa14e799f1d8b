problem:
  parameters: {N: 100, h: 1/(N + 1), lambda: 1}
  variables: u[1..N]
  where: {"u[0]": 0, "u[N+1]": 0}
  equations:
    - u[i-1] - 2*u[i] + u[i+1] + lambda*h^2*exp(u[i]) = 0 for i in 1..N
grid:
  axes: [a, b]
  start: a*sin(pi*i*h) + b*sin(2*pi*i*h) for i in 1..N
  x: [0, 6]
  y: [-1, 1]
continuation: {parameter: lambda, range: [0.5, 4], frames: 0}
