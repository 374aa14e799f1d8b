# A block on a moving belt. It comes to rest, or sticks to the belt and slips back for ever.
title: Stick–slip oscillator
problem:
  kind: flow
  variables: [x, v]
  parameters: {belt: 1.5, damping: 0.1}
  where:
    friction: 0.5 + 0.5*exp(-2*abs(v - belt))
  equations:
    - dx/dt = v
    - dv/dt = -x - damping*v - sign(v - belt)*friction
grid: {x: [-2, 3], y: [-2.5, 2.5], size: 500}
methods: [dynamics]
figures: [{name: overview, panels: [dynamics]}]
