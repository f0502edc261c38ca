# The plan is its goal and nothing else.
start: [0, 0, 0]
goal: [2, 1, 0.5]
plan: [[2, 1, 0.5]]
timeout: 40
must_stop: true
resample: false
shapes: []
