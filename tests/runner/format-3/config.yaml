instances: [uniform-60]
repeats: 2
iterations: 20
variants:
  - {search: [auto, 3-opt-f], kick: 4}
  - {name: Turn, search: 2-opt-f, kick: "ideas.py:turn", parameters: {by: 9}}
  - {search: "ideas.py:in_order"}
