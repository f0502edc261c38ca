//! How the plan is followed.

declare! {
    /// Following the plan
    Following {
        /// How much of the plan is looked at, m; 0 is all. It is always kept within 85% of the costmap.
        max_global_plan_lookahead_dist: f64 = 3.0, 0.0..=1000.0;
        /// How far a bend of the plan may be cut where nothing is in the way, m.
        max_shortcut: f64 = 0.35, 0.01..=100.0;
        /// Take headings on the way from the plan's shape, not from its poses. The goal's and those at cusps always count.
        global_plan_overwrite_orientation: bool = true;
        /// Reverse to a goal that lies close behind, where turning round would take longer.
        allow_init_with_backwards_motion: bool = false;
    }
}
