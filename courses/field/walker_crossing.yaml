# A walker crosses the plan just when the robot would get there.
start: [0, 0, 0]
goal: [8, 0, 0]
plan: [[0, 0], [8, 0]]
timeout: 60
must_stop: true
walkers:
  - {path: [[4, -5], [4, 5]], speed: 1, wait: 3.5}
shapes: []
