# The parts of a Nav2 file that concern the controller, for a small robot that drives with DWB today.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: "nav2_controller::SimpleGoalChecker"
      xy_goal_tolerance: 0.15
      yaw_goal_tolerance: 0.2
    FollowPath:
      plugin: "dwb_core::DWBLocalPlanner"
      min_vel_x: -0.2
      max_vel_x: 0.7
      max_speed_xy: 0.7
      max_vel_theta: 1.5
      acc_lim_x: 1.0
      decel_lim_x: -1.5
      acc_lim_theta: 2.5
      decel_lim_theta: -2.5
      critics: [BaseObstacle, PathAlign, PathDist, GoalDist]

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      robot_base_frame: base_link
      update_frequency: 10.0
      publish_frequency: 20.0
      rolling_window: true
      width: 6
      height: 6
      resolution: 0.05
      footprint: "[[0.25, 0.18], [0.25, -0.18], [-0.25, -0.18], [-0.25, 0.18]]"
