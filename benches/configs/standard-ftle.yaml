problem: {preset: standard-chaos}
methods: [ftle]
stop: {max_iterations: 2000}
