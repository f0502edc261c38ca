# A long robot with its axle at the back takes a corner with a post where its nose would swing.
start: [0, 0, 0]
goal: [3, 3.5, 1.571]
plan: [[0, 0], [3, 0], [3, 3.5]]
timeout: 70
must_stop: true
params:
  footprint: [[-0.2, -0.25], [1.0, -0.25], [1.0, 0.25], [-0.2, 0.25]]
shapes:
  - disc: [3.65, 0.65, 0.08]
