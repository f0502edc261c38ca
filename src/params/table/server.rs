//! The node as a server.

declare! {
    /// The node
    Server {
        /// Be active from the start. Set it to false under a lifecycle manager; the `plan` topic is then ignored.
        autostart: bool = true;
        /// Take the time from `/clock`.
        use_sim_time: bool = false;
        /// Publish `cmd_vel` as TwistStamped, not as Twist. From ROS 2 Kilted on the node's default is true, as Nav2's is.
        enable_stamped_cmd_vel: bool = false;
        /// The topic of the odometry.
        odom_topic: String = "odom".into();
        /// The topic of the speed limit.
        speed_limit_topic: String = "speed_limit".into();
        /// The topic of the moving obstacles. teb_local_planner has another type on `obstacles`.
        obstacles_topic: String = "obstacles".into();
        /// Brake when a sensor of the local costmap falls silent: after its `expected_update_rate`, or for a laser that has none, after `scan_timeout`.
        watch_costmap_sensors: bool = true;
        /// An action goal is aborted when the robot has been blocked for this long, s. Below 0, only `movement_time_allowance` ends it.
        failure_tolerance: f64 = 2.0, -1.0..=1e9;
        /// In the plugin and under a lifecycle manager, a blocked robot waits this long before `failure_tolerance` begins, s. Nav2's planner then finds a closed way first, and its recoveries run.
        blocked_patience: f64 = 2.5, 0.0..=1e9;
        /// An action goal is aborted when an input has been missing or stale for this long, s. The robot brakes at once in any case.
        input_patience: f64 = 10.0, 0.0..=1e9;
        /// The robot brakes when a cycle takes longer than this, s. 0 is one period. Until then the last command holds, and the guard allows for one period of that.
        cycle_timeout: f64 = 0.0, 0.0..=10.0;
        /// Under `use_sim_time`, the robot brakes when `/clock` has stood still for this long, in real seconds.
        clock_timeout: f64 = 0.5, 0.01..=3600.0;
        /// Time between heartbeats to the lifecycle manager, s. 0 or less sends none.
        bond_heartbeat_period: f64 = 0.1, -1.0..=60.0;
        /// How long the result of an action goal is kept, s.
        action_server_result_timeout: f64 = 10.0, 0.0..=1e6;
    }
}
