title: The classical methods on z³ − 1
problem: {kind: complex, equation: z^3 - 1}
grid: {size: 600}
methods: [newton, halley, chebyshev, super-halley, schroder, steffensen, secant, traub-ostrowski, jarratt, king, laguerre, relaxed-newton]
stop: {max_iterations: 100}
figures:
  - {name: classical, columns: 4, panels: [newton, halley, chebyshev, super-halley, schroder, steffensen, secant, traub-ostrowski, jarratt, king, laguerre, relaxed-newton]}
