# kswap beside the solvers that pip can install. `make bench` runs it.
# None of these instances was used in tuning.
instances: [u1060, d1291, rl1304, rl1323, fl1577, d1655, u1817, rl1889, u2152, u2319]
repeats: 3
time_limit: 1
variants:
  - {search: [auto, "peers.py:fast_tsp"]}
