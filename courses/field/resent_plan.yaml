# A plan of 20 m is cancelled after 12 m, beside an earlier part of itself, and sent again. The robot must carry on.
start: [0, 0, 0]
goal: [0, 1.2, 3.142]
plan: [[0, 0], [9.4, 0], [9.4, 1.2], [0, 1.2]]
timeout: 100
must_stop: true
cancel_after: 12
cancel_for: 3
shapes: []
