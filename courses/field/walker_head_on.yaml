# A walker comes down the plan and does not step aside.
start: [0, 0, 0]
goal: [10, 0, 0]
plan: [[0, 0], [10, 0]]
timeout: 60
must_stop: true
walkers:
  - {path: [[14, 0], [-3, 0]], speed: 1}
shapes: []
