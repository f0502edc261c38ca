//! The Dynamic Window Approach.

declare! {
    /// DWA
    Dwa {
        /// Samples of the forward speed across the window. Its two edges are always among them.
        vx_samples: usize = 20, 0..=200;
        /// Samples of the sideways speed, for an omnidirectional base.
        vy_samples: usize = 5, 0..=50;
        /// Samples of the turn rate.
        vtheta_samples: usize = 20, 0..=200;
        /// How far ahead each sample is rolled out, s.
        sim_time: f64 = 1.7, 0.05..=60.0;
        /// α, the weight of facing the target.
        heading_weight: f64 = 0.3, 0.0..=1e9;
        /// β, the weight of clearance.
        clearance_weight: f64 = 0.1, 0.0..=1e9;
        /// γ, the weight of speed.
        velocity_weight: f64 = 0.2, 0.0..=1e9;
        /// The weight of keeping to the route. The textbook algorithm has 0.
        path_weight: f64 = 1.0, 0.0..=1e9;
        /// The weight of progress along the route, which leads round obstacles. The textbook algorithm has 0.
        progress_weight: f64 = 1.0, 0.0..=1e9;
        /// The weight of keeping the turn rate, which damps oscillation. The textbook algorithm has 0.
        damping_weight: f64 = 0.01, 0.0..=1e9;
        /// The share of a sample's score that is the mean of its neighbours', which keeps the robot further from what would reject them. Above 0 every sample is rolled out, which costs more.
        objective_smoothing: f64 = 0.0, 0.0..=1.0;
        /// More clearance than this is no better, m. Negative is 0.7 times the mean of the robot's length and width.
        clearance_cap: f64 = -1.0, -1.0..=20.0;
        /// A sample that cannot stop before it comes this near an obstacle is rejected, m. Negative is `guard_margin` and a fifth of a cell.
        safe_distance: f64 = -1.0, -1.0..=20.0;
    }
}
