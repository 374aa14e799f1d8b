# Phases on a ring end up twisted by whole turns (Wiley et al. 2006). The starts are a rough state, bent by two waves.
title: Ring of phase oscillators
problem:
  kind: flow
  variables: q[1..N]
  parameters: {N: 20}
  cyclic: q
  equations:
    - dq[i]/dt = sin(q[i+1] - q[i]) + sin(q[i-1] - q[i]) for i in 1..N
  wrap: {q: [-pi, pi]}
  observables:
    twist: sum(mod(q[i+1] - q[i] + pi, 2*pi) - pi, i in 1..N)/(2*pi)
  group_by: twist
grid:
  axes: [a, b]
  start: i^2/7 + a*sin(2*pi*i/N) + b*cos(6*pi*i/N) for i in 1..N
  x: [-8, 8]
  y: [-4, 4]
  size: 300
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
