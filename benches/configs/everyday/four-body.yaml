# The step test on a system: the points of rest in the restricted four-body problem.
problem:
  variables: [x, y]
  parameters: {m: 0.44}
  where:
    big: 1 - 2*m
    right: x - sqrt(3)*m
    left: x + sqrt(3)/2*big
    first: big/sqrt(right^2 + y^2)^3
    second: m/sqrt(left^2 + (y - 1/2)^2)^3
    third: m/sqrt(left^2 + (y + 1/2)^2)^3
  equations:
    - x - first*right - second*left - third*left
    - y - first*y - second*(y - 1/2) - third*(y + 1/2)
grid: {x: [-2, 2], y: [-2, 2]}
stop: {test: step, tolerance: 1e-10, max_iterations: 500}
