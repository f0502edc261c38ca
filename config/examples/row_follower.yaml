# A mower or a field robot, which must drive every row and waits for whatever stands in one.
# Try it: tautline sim courses/rows.yaml --params config/examples/row_follower.yaml

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      max_vel_x: 0.6
      max_vel_x_backwards: 0.0
      max_vel_theta: 1.0
      acc_lim_x: 0.6
      acc_lim_theta: 2.0
      path_tracking: true
      max_shortcut: 0.05         # the furthest from the plan, in metres
      go_round_obstacles: false  # true leaves the row to pass them

    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.1
      yaw_goal_tolerance: 0.2

/**/local_costmap:
  ros__parameters:
    footprint: "[[0.45, 0.22], [0.45, -0.22], [-0.15, -0.22], [-0.15, 0.22]]"
    width: 5
    height: 5
    resolution: 0.05
    update_frequency: 10.0
