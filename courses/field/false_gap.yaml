# The plan runs through a gap of 0.8 robot widths. The robot must go round.
start: [0, 0.025, 0]
goal: [6, 0.025, 0]
plan: [[0, 0.025], [6, 0.025]]
timeout: 60
must_stop: true
shapes:
  - box: [3, 0.2, 3.1, 1.2]
  - box: [3, -1.15, 3.1, -0.15]
