//! The controller's inputs.

declare! {
    /// Inputs
    Inputs {
        /// The topic of the odometry.
        odom_topic: String = "odom".into();
    }
}
