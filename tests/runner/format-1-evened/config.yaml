instances: costs.csv
repeats: 2
iterations: 5
variants: {search: 2-opt-f, kick: 4}
