title: z³ − 1 under noise
problem: {preset: cubic}
methods: [newton, broyden, cauchy, armijo, cauchy-wolfe, fletcher-reeves, polak-ribiere, hestenes-stiefel, perry, dfp, bfgs]
noise: {kind: multiplicative, sigma: 0.04}
