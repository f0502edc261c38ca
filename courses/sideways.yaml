# An omnidirectional base faces a shelf while it passes along it, and then backs away.
start: [0, 0, 0]
goal: [-2, 4, 0]
plan: [[0, 0, 0], [0, 4, 0], [-2, 4, 0]]
must_stop: true
shapes:
  - box: [0.6, -0.5, 1.2, 4.5]
  - box: [-2.5, 0.5, -0.9, 3.2]
