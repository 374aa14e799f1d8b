# A parameter plane, coloured by the time to escape.
problem: {preset: mandelbrot}
grid: {x: [-2.2, 0.8], y: [-1.5, 1.5]}
stop: {max_iterations: 1000}
