# The goal is 8 cm to the side, with a tolerance of 3 cm. TEB may reverse three times.
start: [0, 0.08, 0]
goal: [0, 0, 0]
plan: [[0, 0.08], [0, 0]]
timeout: 40
must_stop: true
params:
  xy_goal_tolerance: 0.03
shapes: []
