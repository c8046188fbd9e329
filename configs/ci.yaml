# The regression check. Each of these runs is in results/reference too.
instances: [eil51, st70, kroB150, gil262]
repeats: 10
iterations: 1000
seed: 1
variants:
  - {search: 4-opt-f, start: [random, greedy]}
  - {search: 4-opt-f, kick: [2, 3, 4, 10, 15]}
  # Large enough for the two-level list.
  - {search: [2-opt-f, 3-opt-f, 4-opt-f], kick: 4, instances: [eil51, pcb1173, vm1748], repeats: 3}
  - {search: 4-opt-f, instances: [vm1748], repeats: 1}
