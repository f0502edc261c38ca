# Parameters for a small differential-drive base. Copy this file and make it describe your robot.
# `tautline check FILE` says what a file comes to, and docs/parameters.md lists every parameter.
# A Nav2 or ROS 1 file that you already have loads as it is.

/**/controller_server:
  ros__parameters:
    controller_frequency: 20.0
    enable_stamped_cmd_vel: false  # true publishes TwistStamped
    obstacle_source: costmap       # or scan, for a base with no Nav2

    # The base is braked when an input is older than this, in seconds.
    odom_timeout: 0.5
    costmap_timeout: 0.8

    controller_plugins: [FollowPath]
    FollowPath:
      planner: teb  # or dwa

      # What the base can do. The guard relies on these to stop in time, so never overstate the accelerations.
      max_vel_x: 0.8
      max_vel_x_backwards: 0.2  # 0 forbids reversing
      max_vel_theta: 1.5
      acc_lim_x: 1.0
      acc_lim_theta: 2.5

      # From sending a command until the base starts to obey it, in seconds. It is a first guess, which the
      # controller corrects as it drives, so a larger one buys no safety. `tautline identify` measures it.
      command_delay: 0.1
      # The clearance that the guard keeps, in metres. Raise it for noisy odometry or a slipping base.
      guard_margin: 0.03

    goal_checker_plugins: [goal_checker]
    goal_checker:
      xy_goal_tolerance: 0.15
      yaw_goal_tolerance: 0.2

    # The controller gives up when the base has not moved this far in this long.
    progress_checker_plugins: [progress_checker]
    progress_checker:
      required_movement_radius: 0.5
      movement_time_allowance: 10.0

/**/local_costmap:
  ros__parameters:
    global_frame: odom
    robot_base_frame: base_link
    # The outline in metres, with x forwards. A round base has `robot_radius` instead.
    footprint: "[[0.25, 0.18], [0.25, -0.18], [-0.25, -0.18], [-0.25, 0.18]]"
    # The window round the robot, where Tautline makes the grid itself: from scans, or in a simulation.
    width: 6
    height: 6
    resolution: 0.05
    update_frequency: 10.0
