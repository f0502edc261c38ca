# Every heading of the plan is zero, whichever way it leads.
start: [0, 0, 1.571]
goal: [-3, 2, 0]
plan: [[0, 0, 0], [0, 2, 0], [-3, 2, 0]]
timeout: 60
must_stop: true
shapes: []
