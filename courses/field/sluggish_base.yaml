# A base that takes six seconds to stop, in a corridor with a corner. It must brake before the corner.
start: [0, 0, 0]
goal: [6, 5, 1.571]
plan: [[0, 0], [6, 0], [6, 5]]
timeout: 120
must_stop: true
params:
  acc_lim_x: 0.08
  acc_lim_theta: 0.15
shapes:
  - wall: [[-1, -0.85], [6.8, -0.85], [6.8, 6]]
  - wall: [[-1, 0.8], [5.15, 0.8], [5.15, 6]]
