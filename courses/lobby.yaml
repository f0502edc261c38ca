# A lobby with people, whom the robot has to find with its laser. The README's animation shows it.
start: [0.0, 0.0, 0.0]
goal: [14.0, 0.0, 0.0]
plan: [[0, 0], [14, 0]]
must_stop: true
lasers: [{beams: 540, field_of_view: 4.71, rate: 15}]
lag: [0.1, 0.1]
params: {obstacle_source: scan, robot_radius: 0.25, max_vel_x: 1.0, acc_lim_x: 1.5, max_vel_theta: 1.5, acc_lim_theta: 3.0}
shapes:
  - {wall: [[-1, -2.6], [2.9, -2.6]], thickness: 0.1}
  - {wall: [[4.5, -2.6], [10.4, -2.6]], thickness: 0.1}
  - {wall: [[12.0, -2.6], [15, -2.6]], thickness: 0.1}
  - {wall: [[-1, 2.6], [2.5, 2.6]], thickness: 0.1}
  - {wall: [[4.1, 2.6], [11.0, 2.6]], thickness: 0.1}
  - {wall: [[12.6, 2.6], [15, 2.6]], thickness: 0.1}
  - disc: [1.5, 1.7, 0.25]
  - disc: [7.0, 1.7, 0.25]
  - disc: [13.5, -1.7, 0.25]
  - box: [5.6, -2.3, 8.4, -1.8]
walkers:
  - {path: [[3.3, 4], [3.7, -4.5]], speed: 1.0, wait: 0.2, tracked: false, legs: true}
  - {path: [[16, 0.5], [8, 0.05], [-3, 0.3]], speed: 1.0, tracked: false, legs: true}
  - {path: [[11.2, -4], [11.8, 4.5]], speed: 1.1, wait: 9.5, tracked: false, legs: true}
  - {path: [[11.8, 4], [11.6, 1.6], [9, 1.0], [4.5, 1.2], [3.3, 2.4], [3.3, 4.5]], speed: 1.2, wait: 1, tracked: false, legs: true}
  - {path: [[3.7, -4], [3.8, -1.8], [5, -1.2], [13, -1.0], [17, -0.6]], speed: 1.3, wait: 7.5, tracked: false, legs: true}
  - {path: [[9.3, 2.0]], tracked: false, legs: true}
