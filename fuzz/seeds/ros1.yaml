base_local_planner: teb_local_planner/TebLocalPlannerROS
TebLocalPlannerROS:
  max_vel_y: 0.1
  min_obstacle_dist: 0.3
  footprint_model: {type: line, line_start: [0, 0], line_end: [0.4, 0], vertices: [1, 0, 0, 1, 0, -1]}
DWAPlannerROS: {max_trans_vel: 0.3, min_rot_vel: 0.4, vth_samples: 9}
TrajectoryPlannerROS/escape_vel: -0.1
