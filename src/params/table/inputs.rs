//! Where obstacles come from, and how old an input may be.

choice! {
    /// Where the static obstacles come from.
    ObstacleSource {
        Costmap = "costmap",
        Scan = "scan",
    }
}

declare! {
    /// The inputs
    Inputs {
        /// Take obstacles from the local costmap's topic, or build the grid from `scan`.
        obstacle_source: ObstacleSource = ObstacleSource::Costmap;
        /// The topics of the lasers. Several may also share one topic. Each laser needs a frame of its own.
        scan_topics: Vec<String> = vec!["scan".into()];
        /// With `scan` as the source, the top speed into space that no beam has seen, m/s. 0 forbids it.
        max_vel_unseen: f64 = 0.1, 0.0..=20.0;
        /// With `scan` as the source, nearer returns are taken for the robot's own body, m.
        obstacle_min_range: f64 = 0.0, 0.0..=100.0;
        /// The base is braked when the odometry is older than this, s. 0 never brakes.
        odom_timeout: f64 = 0.5, 0.0..=1e6;
        /// The base is braked when the costmap and its last update are older than this, s. 0 never brakes.
        costmap_timeout: f64 = 0.8, 0.0..=1e6;
        /// With `scan` as the source, the base is braked when any laser's scan is older than this, s. 0 never brakes.
        scan_timeout: f64 = 0.8, 0.0..=1e6;
        /// The base is braked when a transform that it needs is older than this, s. 0 never brakes.
        tf_timeout: f64 = 0.8, 0.0..=1e6;
        /// The base is braked when the last list of moving obstacles is older than this and was not empty, s. 0 never brakes.
        obstacles_timeout: f64 = 1.0, 0.0..=1e6;
    }
}
