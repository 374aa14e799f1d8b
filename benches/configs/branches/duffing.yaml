problem:
  parameters: {w: 1.5}
  equations:
    - dx/dt = v
    - dv/dt = -0.1*v - x - x^3 + 0.3*cos(w*t)
grid: {x: [-3, 3], y: [-3, 3]}
continuation: {parameter: w, range: [0.8, 2.2], frames: 0}
