//! People and other obstacles that move.

declare! {
    /// People and other moving obstacles
    People {
        /// Find what moves in the scans, or in the costmaps where there are no scans. If false, only the `obstacles` topic tells of it.
        track_obstacles: bool = true;
        /// Avoid moving obstacles where they will be. If false, the planner takes them to stand still; the guard never does.
        include_dynamic_obstacles: bool = true;
        /// Within this distance of a person, or of anything else that is tracked, the robot is no faster than `near_people_speed`, m from the padded outline. 0 turns that off.
        near_people_distance: f64 = 0.5, 0.0..=20.0;
        /// That speed, m/s.
        near_people_speed: f64 = 0.8, 0.01..=20.0;
        /// Among people the robot can stop for anybody who turns towards it, or comes from a hidden place, at this speed, m/s. 0 turns that off.
        walking_speed: f64 = 1.0, 0.0..=10.0;
    }
}
