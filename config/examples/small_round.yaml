# A small round robot with differential drive, about the size of a TurtleBot 3 Burger.
# Try it: tautline sim demo --params config/examples/small_round.yaml

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      planner: dwa
      max_vel_x: 0.22
      max_vel_x_backwards: 0.1
      max_vel_theta: 1.8
      acc_lim_x: 1.0
      acc_lim_theta: 3.0

    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.1
      yaw_goal_tolerance: 0.2

/**/local_costmap:
  ros__parameters:
    robot_radius: 0.11
    width: 3
    height: 3
    resolution: 0.05
    update_frequency: 10.0
