# A robot stands nose first in a slot too narrow to turn in. It must back out.
start: [0, 0, 0]
goal: [-3.5, 0, 3.142]
plan: [[0, 0], [-3.5, 0]]
timeout: 70
must_stop: true
params:
  footprint: [[-0.4, -0.25], [0.4, -0.25], [0.4, 0.25], [-0.4, 0.25]]
shapes:
  - box: [-1.2, 0.35, 0.7, 1.5]
  - box: [-1.2, -1.5, 0.7, -0.35]
  - box: [0.6, -0.35, 0.7, 0.35]
