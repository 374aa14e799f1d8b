# Chirikov's standard map just after its last rotational torus has broken.
title: Order and chaos in the standard map
problem:
  kind: map
  variables: [q, p]
  parameters: {K: 1}
  equations:
    - q + p + K*sin(q)
    - p + K*sin(q)
  wrap: {q: [0, 2*pi], p: [-pi, pi]}
grid: {x: [0, 2*pi], y: [-pi, pi], size: 400}
methods: [ftle, fli, sali]
stop: {max_iterations: 5000}
figures: [{name: overview, panels: [ftle, fli, sali]}]
