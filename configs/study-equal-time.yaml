# Which k wins at equal time, rather than at equal iterations?
instances: [kroB150, lin318, pcb442, att532, u574, gr666, rat783, vm1084, fl1400, d2103]
repeats: 8
time_limit: 0.3
variants:
  - {search: 4-opt-f, kick: [2..6, 10, 15]}
