# An omnidirectional base that holds the headings of its plan, as for carrying a load or keeping a sensor on a shelf.
# Try it: tautline sim courses/sideways.yaml --params config/examples/omnidirectional.yaml

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      planner: teb
      max_vel_x: 0.6
      max_vel_x_backwards: 0.6
      max_vel_y: 0.5
      max_vel_trans: 0.6
      max_vel_theta: 1.2
      acc_lim_x: 0.8
      acc_lim_y: 0.8
      acc_lim_theta: 2.0
      global_plan_overwrite_orientation: false  # true lets it face where it goes

    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.1
      yaw_goal_tolerance: 0.1

/**/local_costmap:
  ros__parameters:
    footprint: "[[0.3, 0.22], [0.3, -0.22], [-0.3, -0.22], [-0.3, 0.22]]"
    width: 6
    height: 6
    resolution: 0.05
    update_frequency: 10.0
