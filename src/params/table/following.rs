//! How the plan is followed.

choice! {
    /// The side of its plan that the robot keeps to.
    Side {
        None = "none",
        Right = "right",
        Left = "left",
    }
}

impl Side {
    /// 1 for the left, -1 for the right, and 0 for neither.
    pub(crate) fn to_the_left(self) -> f64 {
        f64::from(i8::from(self == Self::Left) - i8::from(self == Self::Right))
    }
}

declare! {
    /// Following the plan
    Following {
        /// Drive the plan as it is drawn, as pure pursuit does, and leave it only to pass an obstacle. A file for pure pursuit sets it.
        path_tracking: bool = false;
        /// The furthest that the robot may be from the plan where nothing is in the way, m. Under about 0.7 it selects tracking. Negative is 0.1 under tracking, and else lets the planner cut bends. Both figures grow with the robot.
        max_shortcut: f64 = -1.0, -1.0..=100.0;
        /// Leave a blocked plan to go round. If false, the robot stops on the plan and waits.
        go_round_obstacles: bool = true;
        /// How much of the plan is looked at, m; 0 is all. Negative follows from the robot's size, speed and turning radius, and is 3 for a half-metre robot on cells of 5 cm. It is always kept within 85% of the costmap.
        max_global_plan_lookahead_dist: f64 = -1.0, -1.0..=1000.0;
        /// How much the costmap's costs from 1 to 99 count. At 1, a metre at the highest cost is as dear as 4 m of free floor. 0 ignores them.
        cost_weight: f64 = 1.0, 0.0..=100.0;
        /// If false, or if `weight_kinematics_forward_drive` is 0, the robot drives with whichever end first is quicker.
        prefer_forwards: bool = true;
        /// Take headings on the way from the plan's shape, not from its poses. If false, an omnidirectional base holds the plan's headings. The goal's heading and the gear always count.
        global_plan_overwrite_orientation: bool = true;
        /// Reverse to a goal that lies close behind, where turning round would take longer.
        allow_init_with_backwards_motion: bool = false;
        /// Keep to this side of the plan where there is room, by half the robot's width and 0.3 m, and step to this side for what comes the other way.
        keep_side: Side = Side::None;
        /// Within this distance of any obstacle the robot is no faster than `near_obstacles_speed`, m from the padded outline. 0 turns that off.
        near_obstacles_distance: f64 = 0.0, 0.0..=5.0;
        /// That speed, m/s.
        near_obstacles_speed: f64 = 0.3, 0.01..=20.0;
    }
}
