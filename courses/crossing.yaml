# A hall with pillars, and people who cross it without looking.
start: [0.0, 0.0, 0.0]
goal: [12.0, 0.0, 0.0]
timeout: 120
plan: [[0, 0], [12, 0]]
shapes:
  - {wall: [[-1, -3], [13, -3]], thickness: 0.1}
  - {wall: [[-1, 3], [13, 3]], thickness: 0.1}
  - disc: [1.5, 1.7, 0.3]
  - disc: [1.5, -1.7, 0.3]
  - disc: [6, 1.7, 0.3]
  - disc: [6, -1.7, 0.3]
  - disc: [10.5, 1.7, 0.3]
  - disc: [10.5, -1.7, 0.3]
walkers:
  - {path: [[3, 2.6], [3, -2.6]], speed: 0.7, wait: 2.8}
  - {path: [[4.4, -2.6], [5.2, 2.6]], speed: 0.8, wait: 8.5}
  - {path: [[12.6, 1.0], [11.4, 0.1], [2, 0.1], [0, 2]], speed: 0.6, wait: 11}
