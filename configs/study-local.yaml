# Do kicks lose their effect on large instances only because they are global?
instances: [lin318, att532, rat783, vm1084, d2103, pcb3038, fnl4461, rl5934, rl11849]
repeats: 5
iterations: 1000
variants:
  - {search: 4-opt-f, kick: 4, kick_scope: [global, local]}
