//! People and other obstacles that move.

declare! {
    /// People and other moving obstacles
    People {
        /// Find what moves in the scans, or in the costmaps where there are no scans. If false, only the `obstacles` topic tells of it.
        track_obstacles: bool = true;
        /// Avoid moving obstacles where they will be. If false, the planner takes them to stand still; the guard never does.
        include_dynamic_obstacles: bool = true;
    }
}
