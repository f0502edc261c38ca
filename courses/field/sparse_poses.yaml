# The poses of the plan lie 5 m apart, farther than the costmap reaches.
start: [0, 0, 0]
goal: [10, 5, 0]
plan: [[0, 0, 0], [5, 0, 1.571], [5, 5, 0], [10, 5, 0]]
timeout: 80
must_stop: true
resample: false
shapes: []
