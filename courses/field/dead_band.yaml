# The base ignores small commands, and the parameters say so.
start: [0, 0, 0.15]
goal: [4, 1.5, 1.571]
plan: [[0, 0], [2, 0], [4, 1.5]]
timeout: 60
must_stop: true
dead_band: [0.05, 0.2]
params:
  deadband_xy: 0.05
  deadband_theta: 0.2
  xy_goal_tolerance: 0.1
  yaw_goal_tolerance: 0.1
shapes:
  - disc: [2, 0.8, 0.3]
