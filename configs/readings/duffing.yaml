# Other readings of the methods on Duffing's oscillator. See docs/paper.md.
problem: {preset: duffing}
grid: {size: 60}
methods:
  - {name: broyden, line_search: none, label: broyden-undamped}
  - {name: newton, derivatives: finite-difference, label: newton-differences}
stop: {tolerance: 1e-3, norm: euclidean, max_evaluations: 5000}
solutions:
  - {at: [-1.0246, 0], name: left centre, color: red}
  - {at: [0.9746, 0], name: right centre, color: blue}
others: white # the saddle between them
