problem: {preset: duffing-five}
methods: [dynamics]
