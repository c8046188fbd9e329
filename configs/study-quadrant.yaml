# Do quadrant candidates help, given the cut?
instances: [kroB150, lin318, pcb442, att532, u574, gr666, rat783, vm1084, fl1400, d2103]
repeats: 10
iterations: 1000
variants:
  - {search: 4-opt-f, kick: 4, candidates: [8, 80], neighbors: [nearest, quadrant]}
