# What do the cut, the cascade and the two-level list each save, and what do they cost?
instances: [kroB150, lin318, pcb442, att532, u574, rat783, vm1084, d2103]
repeats: 5
iterations: 100
variants:
  # Without the cut, 80 candidates would mean half a million choices at each city.
  - {search: 4-opt-f, kick: 4, candidates: 6, cut: [on, off, dont-look]}
  - {search: 4-opt-f, kick: 4, cascade: [true, false]}
  - search: 4-opt-f
    kick: 4
    structure: [array, two-level]
    instances: [kroB150, lin318, pcb442, att532, u574, rat783, vm1084, d2103, fnl4461, rl5934, d18512]
  # Random tours need the most flips.
  - search: 2-opt-f
    start: random
    structure: [array, two-level]
    instances: [kroB150, lin318, pcb442, att532, u574, rat783, vm1084, d2103, fnl4461, rl5934]
