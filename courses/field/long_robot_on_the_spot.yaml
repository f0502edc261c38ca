# A long robot with its axle at the back sets off to its left, where a post is in the way of its nose.
start: [0, 0, 0]
goal: [0, 3.5, 1.571]
plan: [[0, 0], [0, 3.5]]
timeout: 70
must_stop: true
params:
  footprint: [[-0.2, -0.25], [1.0, -0.25], [1.0, 0.25], [-0.2, 0.25]]
shapes:
  - disc: [0.65, 0.65, 0.08]
