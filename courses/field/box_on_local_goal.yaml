# A box on a straight plan is so deep that the local goal starts inside it and stays there for a while.
start: [0, 0, 0]
goal: [7, 0, 0]
plan: [[0, 0], [7, 0]]
timeout: 60
must_stop: true
shapes:
  - box: [2, -0.5, 3.8, 0.5]
