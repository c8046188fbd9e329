# How far does tie-breaking alone move a cell? Each repeat numbers the cities anew, and so starts
# from another greedy tour.
instances: [
  eil51, st70, kroE100, kroB150, ts225, gil262, a280, lin318, rd400, u574, rat783, vm1084,
  pcb1173, vm1748, d2103,
]
repeats: 20
iterations: 1000
variants:
  - {search: 4-opt-f, numbering: random, kick: [none, 4]}
  - search: 4-opt-f
    numbering: random
    kick: 4
    instances: [fnl4461, rl5934, pla7397, rl11849, usa13509]
  # The cells of two more columns that differ from the paper's by more than chance. Random starts
  # on larger instances would take over a CPU hour.
  - {search: 4-opt-f, numbering: random, start: random, instances: [lin318, vm1084, d2103], repeats: 10}
  - {search: 4-opt-f, numbering: random, kick: 10, instances: [a280, lin318, d2103]}
  - search: 4-opt-f
    numbering: random
    kick: 10
    instances: [rl5934, pla7397, rl11849, usa13509]
    repeats: 10
