# A resonator (Izhikevich 2003). At this current it may rest, or fire for ever.
title: Spiking neuron
problem:
  kind: flow
  variables: [v, u]
  parameters: {a: 0.1, b: 0.26, c: -60, d: -1, current: 0.2}
  equations:
    - dv/dt = 0.04*v^2 + 5*v + 140 - u + current
    - du/dt = a*(b*v - u)
  events:
    - {when: v >= 30, set: {v: c, u: u + d}}
  observables: {voltage: v, frequency: rate(v >= 30)}
grid: {x: [-75, -50], y: [-18, -12], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
