//! People and other obstacles that move.

declare! {
    /// People and other moving obstacles
    People {
        /// Avoid obstacles from the `obstacles` topic where they will be. If false, the planner takes them to stand still; the guard never does.
        include_dynamic_obstacles: bool = true;
    }
}
