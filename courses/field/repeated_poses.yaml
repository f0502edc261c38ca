# Each pose of the plan comes three times.
start: [0, 0, 0]
goal: [2, 1, 1.571]
plan:
  [[0, 0, 0], [0, 0, 0], [0, 0, 0], [1, 0, 0], [1, 0, 0], [1, 0, 0], [2, 0, 0], [2, 0, 0], [2, 0, 0], [2, 1, 1.571],
   [2, 1, 1.571], [2, 1, 1.571]]
timeout: 40
must_stop: true
resample: false
shapes: []
