instances: [uniform-20]
repeats: 2
iterations: 10
variants:
  - {search: 3-opt-f, kick: 2+3, candidates: 5}
