# The part of table1.yaml that results/reference holds: all that the paper prints or plots.
instances: [
  eil51, st70, kroE100, kroB150, ts225, gil262, a280, lin318, rd400, u574, rat783, vm1084,
  pcb1173, vm1748, d2103, fnl4461, rl5934, pla7397, rl11849, usa13509, brd14051, d15112, d18512,
]
repeats: 10
iterations: 1000
seed: 1
variants:
  - {search: 4-opt-f, start: [random, greedy]}
  - {search: 4-opt-f, kick: [2..6, 10, 15]}
  - search: 4-opt-f
    kick: 2..15
    instances: [
      eil51, st70, kroE100, kroB150, ts225, gil262, a280, lin318, rd400, u574, rat783, vm1084,
      pcb1173, vm1748, d2103,
    ]
  # Figures 5 and 6
  - {search: [2-opt-f, 3-opt-f], kick: 4, repeats: 3}
  - {search: [2-opt-f, 3-opt-f, 4-opt-f], kick: 2..15, instances: [d18512], repeats: 3}
