# A point robot must keep 0.3 m from four discs near its straight plan: the usual example for TEB.
start: [0, 0, 0]
goal: [12, 12, 0.785]
plan: [[0, 0], [12, 12]]
timeout: 70
must_stop: true
params:
  planner: teb
  robot_radius: 0
  min_obstacle_dist: 0.3
  max_vel_x: 1
  acc_lim_x: 0.5
  max_vel_theta: 0.8
shapes:
  - disc: [4, 3, 0.5]
  - disc: [5, 6, 0.5]
  - disc: [8, 9, 0.5]
  - disc: [9, 7, 0.5]
