# Is k = 4 still among the best kicks when Lin-Kernighan moves repair them?
instances: [
  lin318, rd400, att532, u574, rat783, pr1002, vm1084, pcb1173, nrw1379, vm1748, d2103, pr2392,
  pcb3038, fnl4461, rl5934,
]
repeats: 5
iterations: 1000
variants:
  - {search: chained-lk, kick: [2..6, 10, 15]}
