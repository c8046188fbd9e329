# How close to Table 1 are the default reading, each reading that differs from it in one choice, and
# the old one? The default was chosen on rat783, vm1084 and pcb1173, so those are left out.
instances: [gil262, lin318, rd400, u574, vm1748, d2103]
repeats: 2
iterations: 1000
variants:
  - &after-move
    search: 4-opt-f
    after_move: [next-candidate, new-successor, old-successor, same-city]
    start: [random, greedy]
  - &direction {search: 4-opt-f, direction: [a1, a2, longest], start: [random, greedy]}
  - &old {search: 4-opt-f, after_move: new-successor, direction: a1, start: [random, greedy]}
  - <<: *after-move
    start: greedy
    kick: [4, 10]
    instances: &larger [gil262, lin318, rd400, u574, vm1748, d2103, fnl4461, rl5934]
  - {<<: *direction, start: greedy, kick: [4, 10], instances: *larger}
  - {<<: *old, start: greedy, kick: [4, 10], instances: *larger}
