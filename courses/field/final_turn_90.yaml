# The goal faces 90 degrees off the approach, the plan is resent and the pose is noisy. The robot must turn once.
start: [0, 0, 0]
goal: [3, 0, 1.571]
plan: [[0, 0], [3, 0]]
timeout: 40
must_stop: true
resend_rate: 5
pose_noise: [0.02, 0.01]
shapes: []
