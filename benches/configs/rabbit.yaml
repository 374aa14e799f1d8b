problem: {preset: julia}
methods: [dynamics]
