# Four rows of a lawn, 0.4 m apart, inside a fence.
start: [0, 0, 0]
goal: [0, 1.2, 3.142]
plan: [[0, 0], [4, 0], [4, 0.4], [0, 0.4], [0, 0.8], [4, 0.8], [4, 1.2], [0, 1.2]]
must_stop: true
shapes:
  - {wall: [[-0.9, -0.8], [4.9, -0.8], [4.9, 2], [-0.9, 2], [-0.9, -0.8]], thickness: 0.1}
