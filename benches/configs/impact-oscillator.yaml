problem: {preset: impact-oscillator}
methods: [dynamics]
