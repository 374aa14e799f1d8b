title: Newton's cycle 0 ↔ 1 on z³ − 2z + 2
problem: {kind: complex, equation: z^3 - 2*z + 2}
stop: {max_iterations: 200}
picture: {traps: true}
figures: [{name: trap, panels: [newton]}]
