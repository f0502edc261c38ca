# The plan doubles back round a wall one cell thick.
start: [0, -0.35, 0]
goal: [0, 0.4, 3.142]
plan: [[0, -0.35], [4.4, -0.35], [4.4, 0.4], [0, 0.4]]
timeout: 70
must_stop: true
shapes:
  - wall: [[-5, 0], [3.99, 0]]
