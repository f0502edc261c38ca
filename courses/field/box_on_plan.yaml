# A box stands squarely on a straight plan.
start: [0, 0, 0]
goal: [8, 0, 0]
plan: [[0, 0], [8, 0]]
timeout: 60
must_stop: true
shapes:
  - box: [3.7, -0.3, 4.3, 0.3]
