problem: {preset: mandelbrot}
methods: [dynamics]
