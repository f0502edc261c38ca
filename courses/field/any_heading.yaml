# A scene that must take the same time whichever way it faces.
start: [0, 0, 0]
goal: [7, 0, 0]
plan: [[0, 0], [2, 0.6], [4.5, -0.6], [7, 0]]
timeout: 60
must_stop: true
shapes:
  - disc: [2, -0.3, 0.4]
  - disc: [4.5, 0.3, 0.4]
  - disc: [5.9, -0.45, 0.2]
