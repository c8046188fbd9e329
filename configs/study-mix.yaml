# Does mixing kick sizes 2, 3 and 4 beat the best single size?
instances: [kroB150, lin318, pcb442, att532, u574, gr666, rat783, vm1084, fl1400, d2103]
repeats: 10
iterations: 1000
variants:
  - {search: 4-opt-f, kick: [2..4, 2+3+4]}
