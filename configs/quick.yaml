# The paper's printed columns on its first eight instances, with three repeats.
instances: [eil51, st70, kroE100, kroB150, ts225, gil262, a280, lin318]
repeats: 3
iterations: 1000
seed: 1
variants:
  - {search: 4-opt-f, start: [random, greedy]}
  - {search: 4-opt-f, start: greedy, kick: [2..6, 10, 15]}
  - {search: [2-opt-f, 3-opt-f], kick: 4}
