# Which kick size gets within 1% of the optimum soonest? A run gives up after 5000 iterations.
instances: [kroB150, gil262, lin318, rd400, pcb442, u574, rat783, pr1002]
repeats: 10
iterations: 5000
target: 1
variants:
  - {search: 4-opt-f, kick: [2..6, 8, 10, 15]}
