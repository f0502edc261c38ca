# A car-like robot with its origin on the rear axle. Give it plans that it can drive, such as Hybrid A* makes.
# Try it: tautline sim courses/car_park.yaml --params config/examples/car.yaml

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: tautline::Controller
      planner: teb
      max_vel_x: 0.8
      max_vel_x_backwards: 0.3
      max_vel_theta: 1.0
      acc_lim_x: 0.8
      acc_lim_theta: 2.0
      min_turning_radius: 0.9
      # For a base that takes a steering angle in angular.z, also set these two:
      # cmd_angle_instead_rotvel: true
      # wheelbase: 0.5

    goal_checker_plugins: [goal_checker]
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      xy_goal_tolerance: 0.1
      yaw_goal_tolerance: 0.1

/**/local_costmap:
  ros__parameters:
    footprint: "[[0.65, 0.22], [0.65, -0.22], [-0.15, -0.22], [-0.15, 0.22]]"
    width: 8
    height: 8
    resolution: 0.05
    update_frequency: 10.0
