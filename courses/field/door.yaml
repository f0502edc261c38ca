# A long robot comes to a door 0.7 m wide at 45 degrees.
start: [0.9, -2.1, 0.785]
goal: [5.5, 0, 0]
plan: [[0.9, -2.1], [3, 0], [5.5, 0]]
timeout: 70
must_stop: true
params:
  footprint: [[-0.42, -0.21], [0.42, -0.21], [0.42, 0.21], [-0.42, 0.21]]
shapes:
  - box: [2.95, 0.35, 3.05, 6]
  - box: [2.95, -6, 3.05, -0.35]
