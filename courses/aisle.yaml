# An aisle with a door and a pallet, and somebody who comes the other way. docs/rules.md drives it under a site's rules.
start: [0, 0, 0]
goal: [16, 0, 0]
plan: [[0, 0], [16, 0]]
must_stop: true
shapes:
  - box: [-1, 1.4, 17, 1.5]
  - box: [-1, -1.5, 17, -1.4]
  - box: [9, 0.55, 9.2, 1.4]
  - box: [9, -1.4, 9.2, -0.55]
  - box: [12, -1.4, 13.2, -0.3]
walkers:
  - {path: [[8, 0.1], [-3, 0.1]], speed: 0.8}
params:
  footprint: [[0.4, 0.25], [0.4, -0.25], [-0.4, -0.25], [-0.4, 0.25]]
  max_vel_x: 1.2
  acc_lim_x: 0.8
  width: 8
  height: 8
