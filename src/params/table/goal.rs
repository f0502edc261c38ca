//! When the robot has arrived, and when it gives up.

declare! {
    /// Arrival and progress
    Goal {
        /// How near the goal is near enough, m.
        xy_goal_tolerance: f64 = 0.25, 0.001..=100.0;
        /// How near the goal's heading is near enough, rad.
        yaw_goal_tolerance: f64 = 0.25, 0.001..=1e9;
        /// Once at the goal's position, only turn, even if the pose drifts a little out of tolerance.
        stateful: bool = true;
        /// Arrive only when odometry shows the base slower than the two stopped velocities, as Nav2's stopped goal checker does.
        require_stopped: bool = false;
        /// The speed that counts as stopped, m/s.
        trans_stopped_velocity: f64 = 0.25, 0.0..=100.0;
        /// The turn rate that counts as stopped, rad/s.
        rot_stopped_velocity: f64 = 0.25, 0.0..=100.0;
        /// Pass the goal at speed and brake after it.
        free_goal_vel: bool = false;
        /// The robot makes progress if it moves this far, m.
        required_movement_radius: f64 = 0.5, 0.0..=100.0;
        /// It also makes progress if it turns this far, rad, up to one full turn in one place.
        required_movement_angle: f64 = 0.5, 0.0..=100.0;
        /// The controller gives up after this long without progress, s. Time in a manoeuvre counts a quarter.
        movement_time_allowance: f64 = 10.0, 0.0..=1e9;
    }
}
