# A flow with a point and a cycle: the damped pendulum under a torque.
problem:
  parameters: {torque: 0.5}
  equations: [dq/dt = v, dv/dt = torque - 0.1*v - sin(q)]
  wrap: {q: [-pi, pi]}
grid: {x: [-pi, pi], y: [-10, 10]}
methods: [dynamics]
