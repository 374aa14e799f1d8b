title: The periods of Hénon's map
problem: {preset: henon-attractor}
grid: {axes: [a, b], start: [0, 0], x: [0, 2], y: [-0.5, 0.6]}
picture: {color_by: period}
