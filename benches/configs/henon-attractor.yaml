problem: {preset: henon-attractor}
methods: [dynamics]
