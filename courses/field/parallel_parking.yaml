# A car backs into a gap between two others and pulls forward. TEB must stop at each cusp and keep its turning
# radius.
start: [0, 0, 0]
goal: [2.233, -0.757, 0]
plan:
  [[0, 0, 0], [3.5, 0, 0], [3.321, -0.016, 0.18], [3.148, -0.064, 0.36], [2.986, -0.142, 0.54], [2.841, -0.248, 0.72],
   [2.717, -0.378, 0.9], [2.593, -0.509, 0.72], [2.447, -0.614, 0.54], [2.286, -0.693, 0.36], [2.112, -0.741, 0.18],
   [1.933, -0.757, 0], [2.233, -0.757, 0]]
timeout: 70
must_stop: true
params:
  footprint: [[-0.15, -0.2], [0.55, -0.2], [0.55, 0.2], [-0.15, 0.2]]
  min_turning_radius: 0.9
  wheelbase: 0.4
  xy_goal_tolerance: 0.1
  yaw_goal_tolerance: 0.1
shapes:
  - box: [0.8, -0.95, 1.5, -0.55]
  - box: [3.25, -0.95, 3.95, -0.55]
  - wall: [[-1, -1.3], [6, -1.3]]
