/**:
  controller_server:
    ros__parameters:
      controller_plugins: [A, B, C]
      goal_checker_plugins: [g, h]
      g: {plugin: nav2_controller::StoppedGoalChecker, xy_goal_tolerance: 0.1}
      h: {plugin: nav2_controller::AxisGoalChecker, along_path_tolerance: 0.1}
      A:
        plugin: RotationShimController
        primary_controller: dwb_core::DWBLocalPlanner
        <<: {min_vel_x: -0.1, max_speed_xy: 0.4, max_vel_y: 0.2, min_vel_y: -0.1, acc_lim_y: 1}
      B: {plugin: MPPIController, vx_max: 1, motion_model: Ackermann, AckermannConstraints.min_turning_r: 0.5}
      C: {plugin: PurePursuit, desired_linear_vel: 0.4, allow_reversing: true}
local_costmap:
  local_costmap:
    ros__parameters: {footprint: "[[1, 0], [0, 1], [0, -1]]", publish_frequency: 2, global_frame: $(var p)odom}
velocity_smoother:
  ros__parameters: {max_accel: [1, 0, 2], max_decel: [-1, 0, -2]}
