# The box of random phases is what is timed.
problem: {preset: oscillator-ring, parameters: {N: 80}}
methods: [dynamics]
statistics: {samples: 10000}
