# A large, sluggish robot has nine posts on its straight plan: the usual example for DWA.
start: [0, 0, 0.393]
goal: [10, 10, 0.785]
plan: [[0, 0], [10, 10]]
timeout: 120
must_stop: true
params:
  planner: dwa
  robot_radius: 1
  max_vel_x: 1
  max_vel_x_backwards: 1
  acc_lim_x: 0.2
  max_vel_theta: 0.698
  acc_lim_theta: 0.698
  controller_frequency: 10
  sim_time: 3
  width: 14
  height: 14
shapes:
  - point: [4, 4]
  - point: [4, 5]
  - point: [4, 6]
  - point: [5, 4]
  - point: [5, 5]
  - point: [5, 6]
  - point: [6, 4]
  - point: [6, 5]
  - point: [6, 6]
