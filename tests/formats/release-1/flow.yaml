problem:
  preset: henon-heiles
  integrator: {accuracy: 1e-6, max_step: 2, max_steps: 200}
grid: {x: [0.25, 0.26], y: [-0.01, 0.01], size: 2}
max_solutions: 1
search: {max_boxes: 1}
