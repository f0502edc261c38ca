# The plan only turns.
start: [0, 0, 0]
goal: [0, 0, 2.5]
plan: [[0, 0, 0], [0, 0, 0.5], [0, 0, 1], [0, 0, 1.5], [0, 0, 2], [0, 0, 2.5]]
timeout: 40
must_stop: true
resample: false
shapes: []
