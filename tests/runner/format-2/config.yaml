instances: [uniform-200]
repeats: 2
iterations: 20
variants:
  - {search: 4-opt-f, kick: [none, 4]}
  - {search: 3-opt-f, start: random, after_move: [new-successor, old-successor]}
  - {search: 2-opt-f, kick: 6, direction: longest}
