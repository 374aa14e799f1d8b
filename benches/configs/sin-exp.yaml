title: A system with sin and exp
problem:
  kind: system
  variables: [x, y]
  equations:
    - x^2 + y^2 + 2*sin(2*x*y) - 3
    - exp(x) - y - 2
grid: {x: [-2, 2], y: [-2, 2]}
methods: [newton, broyden, cauchy, armijo, cauchy-wolfe, fletcher-reeves, polak-ribiere, hestenes-stiefel, perry, dfp, bfgs]
