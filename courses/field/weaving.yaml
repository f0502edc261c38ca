# A start beside a long straight, with a slow link to the base. The sideways error must decay.
start: [0, 0.3, 0]
goal: [15, 0, 0]
plan: [[0, 0], [15, 0]]
timeout: 70
must_stop: true
delay: 0.2
params:
  command_delay: 0.2
shapes: []
