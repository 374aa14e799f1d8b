problem: {kind: complex, equation: (z^3 - 2*z + 2)*(z - 30)^2}
grid: {size: 40}
methods: [newton, {name: relaxed-newton, step: 1}]
search: {box: [[-40, 40], [-40, 40]]}
