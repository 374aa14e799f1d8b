# Nothing attracts, so `picard` takes every start through the same number of periods.
problem: {kind: flow, variables: [x, v], equations: [v, 0.5*cos(t) - sin(x)], section: {time: 2*pi}}
methods: [picard]
stop: {max_iterations: 50}
