# A simulated base that is slower to obey than its parameter file says.
delay: 0.12
lag: [0.25, 0.15]
twist_noise: [0.005, 0.01]
