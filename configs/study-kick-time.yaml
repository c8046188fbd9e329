# Does the plain sweep's time grow with the logarithm of k, on many instances?
instances: [
  u574, rat575, p654, d657, u724, rat783, pr1002, u1060, vm1084, pcb1173, d1291, rl1304, rl1323,
  nrw1379, u1432, d1655, vm1748, u1817, rl1889, d2103, u2152, pr2392, pcb3038, fnl4461,
]
repeats: 10
iterations: 100
variants:
  - {search: 4-opt-f, kick: 2..15, sweep: plain}
