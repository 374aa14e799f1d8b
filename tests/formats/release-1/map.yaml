title: Every key of a map
problem:
  kind: map
  variables: [x, y]
  parameters: {a: 1.4, b: [0.3, 0.29]}
  equations: [1 - a*x^2 + y, b*x]
  period: 1
grid: {x: [-1.5, 1.5], y: [-0.5, 0.5], size: [32, 32], axes: [x, y], at: [0, 0]}
methods:
  - newton
  - {name: nelder-mead, label: simplex, step: 0.1, expand: 2, shrink: 0.4}
  - {name: chord, parameters: {h: 0.5}, formula: [u = F(x)/J(x_prev), x - h*u], first: {x_prev: x}}
stop: {tolerance: 1e-5, norm: max, max_evaluations: 900, max_iterations: 300}
noise: {kind: additive, sigma: [0, 1e-9], seed: 3, derivatives: false}
solutions: [{at: [0.63, 0.19], name: inner, color: teal}]
others: color
max_solutions: 9
picture: {palette: default, shading: smooth, scale: shared, failures: reason, traps: true, supersample: 1, shade_limits: {newton: [3, 6, 9, 12]}}
figures: [{name: view, title: View, panels: [newton], columns: 1, markers: true, radius_circles: true, zero_curves: false}]
statistics: {entropy_box: 4, scaling_boxes: [2, 3, 4]}
search: {box: [[-2, 2], [-1, 1]], algorithm: krawczyk, preconditioner: midpoint, tolerance: 1e-10, cluster_tolerance: 1e-9, value_tolerance: 0, max_boxes: 9000, max_seconds: 50}
