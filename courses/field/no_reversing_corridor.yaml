# The goal is just behind a robot that may not reverse, in a corridor 1 m wide.
start: [0, 0, 0]
goal: [-0.5, 0, 0]
plan: [[0, 0], [-0.5, 0]]
timeout: 40
must_stop: true
params:
  max_vel_x_backwards: 0
shapes:
  - box: [-4, 0.5, 4, 0.6]
  - box: [-4, -0.6, 4, -0.5]
