# A fast skid-steered robot with the outline of a Clearpath Jackal, for clutter.
# Try it: tautline sim demo --params config/examples/jackal.yaml

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      planner: teb
      max_vel_x: 2.0
      max_vel_x_backwards: 0.5
      max_vel_theta: 2.0
      acc_lim_x: 2.5
      acc_lim_theta: 3.2

    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.25

/**/local_costmap:
  ros__parameters:
    footprint: "[[0.254, 0.215], [0.254, -0.215], [-0.254, -0.215], [-0.254, 0.215]]"
    width: 6
    height: 6
    resolution: 0.05
    update_frequency: 10.0
