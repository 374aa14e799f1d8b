problem:
  parameters: {rho: 10}
  equations:
    - dx/dt = 10*(y - x)
    - dy/dt = x*(rho - z) - y
    - dz/dt = x*y - 8/3*z
grid: {x: [-20, 20], y: [-20, 20], at: [0, 0, 20]}
continuation: {parameter: rho, range: [0, 30], frames: 0}
