//! The Timed Elastic Band.

use crate::geometry::Point;

choice! {
    /// The outline that TEB keeps `min_obstacle_dist` from obstacles.
    FootprintModel {
        Footprint = "footprint",
        Point = "point",
        Circular = "circular",
        Line = "line",
        TwoCircles = "two_circles",
        Polygon = "polygon",
    }
}

declare! {
    /// TEB
    Teb {
        /// Add and remove poses to keep the time between them near `dt_ref`.
        teb_autosize: bool = true;
        /// The time between poses, s. Smaller is finer and costs more.
        dt_ref: f64 = 0.3, 0.01..=10.0;
        /// How far the time between poses may stray from `dt_ref` before the band is resized, s.
        dt_hysteresis: f64 = 0.1, 0.0..=10.0;
        /// The fewest poses in a band.
        min_samples: usize = 3, 2..=5000;
        /// The most poses in a band.
        max_samples: usize = 500, 2..=5000;
        /// Levenberg-Marquardt steps after each resizing. They stop early once the band has converged.
        no_inner_iterations: usize = 5, 1..=200;
        /// Rounds of resizing and optimising in a cycle.
        no_outer_iterations: usize = 4, 1..=200;
        /// Measure speed along the arc between two poses, not along its chord.
        exact_arc_length: bool = false;
        /// A band is driven only if it is free up to this pose; negative is all of it. The guard does not depend on it.
        feasibility_check_no_poses: i64 = 5, -1..=5000;
        /// If above 0, a band need only be free this far from the robot, m. The guard does not depend on it.
        feasibility_check_lookahead_distance: f64 = -1.0, -1000.0..=1000.0;
        /// The outline that keeps `min_obstacle_dist`. The true footprint is kept off obstacles whatever this says.
        footprint_model_type as "footprint_model.type": FootprintModel = FootprintModel::Footprint;
        /// The radius of the `circular` model, m.
        footprint_model_radius as "footprint_model.radius": f64 = 0.2, 0.0..=20.0;
        /// One end of the `line` model, as `[x, y]`.
        footprint_model_line_start as "footprint_model.line_start": Point = Point::new(-0.3, 0.0);
        /// The other end of the `line` model.
        footprint_model_line_end as "footprint_model.line_end": Point = Point::new(0.3, 0.0);
        /// How far ahead the front circle of `two_circles` lies, m.
        footprint_model_front_offset as "footprint_model.front_offset": f64 = 0.2, -20.0..=20.0;
        /// The radius of the front circle, m.
        footprint_model_front_radius as "footprint_model.front_radius": f64 = 0.2, 0.0..=20.0;
        /// How far behind the rear circle of `two_circles` lies, m.
        footprint_model_rear_offset as "footprint_model.rear_offset": f64 = 0.2, -20.0..=20.0;
        /// The radius of the rear circle, m.
        footprint_model_rear_radius as "footprint_model.rear_radius": f64 = 0.2, 0.0..=20.0;
        /// The corners of the `polygon` model, as `[[x, y], ...]`; concave is fine. Empty takes the true footprint.
        footprint_model_vertices as "footprint_model.vertices": Vec<Point> = Vec::new();
        /// The distance to keep between the footprint model and obstacles, m. Unless it is given, it is at most a third of the robot's size, which counts as at least six cells.
        min_obstacle_dist: f64 = 0.1, 0.0..=20.0;
        /// Obstacles nearer than this cost a little, m. It acts only above `min_obstacle_dist`.
        inflation_dist: f64 = 0.3, 0.0..=20.0;
        /// The same for moving obstacles, m.
        dynamic_obstacle_inflation_dist: f64 = 0.6, 0.0..=20.0;
        /// Penalties begin this much before their bounds: metres for obstacles, and 40% of this as a share of each speed and acceleration limit.
        penalty_epsilon: f64 = 0.02, 0.0..=1.0;
        /// If above 0, take a via-point from the plan this often, m. Otherwise they come from the `via_points` topic.
        global_plan_viapoint_sep: f64 = -0.1, -1000.0..=1000.0;
        /// Via-points attract the bands of all classes. If false, only the band that follows the plan.
        viapoints_all_candidates: bool = true;
        /// Weight of arriving early.
        weight_optimaltime: f64 = 1.0, 0.0..=1e9;
        /// Weight of a short path.
        weight_shortest_path: f64 = 0.0, 0.0..=1e9;
        /// Weight of the limits on forward and backward speed.
        weight_max_vel_x: f64 = 2.0, 0.0..=1e9;
        /// Weight of the limit on sideways speed.
        weight_max_vel_y: f64 = 2.0, 0.0..=1e9;
        /// Weight of the limit on the turn rate.
        weight_max_vel_theta: f64 = 1.0, 0.0..=1e9;
        /// Weight of the limit on forward acceleration.
        weight_acc_lim_x: f64 = 1.0, 0.0..=1e9;
        /// Weight of the limit on sideways acceleration.
        weight_acc_lim_y: f64 = 1.0, 0.0..=1e9;
        /// Weight of the limit on angular acceleration.
        weight_acc_lim_theta: f64 = 1.0, 0.0..=1e9;
        /// Weight of a steady turn rate, within the limit too.
        weight_smoothness: f64 = 0.02, 0.0..=1e9;
        /// Weight of not slipping sideways. It has no part for an omnidirectional base.
        weight_kinematics_nh: f64 = 1000.0, 0.0..=1e9;
        /// Weight of driving forwards, or backwards where the plan reverses.
        weight_kinematics_forward_drive: f64 = 10.0, 0.0..=1e9;
        /// Weight of a car's least turning radius.
        weight_kinematics_turning_radius: f64 = 1.0, 0.0..=1e9;
        /// Weight of `min_obstacle_dist`.
        weight_obstacle: f64 = 50.0, 0.0..=1e9;
        /// Weight of `inflation_dist`.
        weight_inflation: f64 = 0.1, 0.0..=1e9;
        /// Weight of `min_obstacle_dist` from moving obstacles.
        weight_dynamic_obstacle: f64 = 50.0, 0.0..=1e9;
        /// Weight of `dynamic_obstacle_inflation_dist`.
        weight_dynamic_obstacle_inflation: f64 = 0.1, 0.0..=1e9;
        /// Weight of passing through via-points.
        weight_viapoint: f64 = 1.0, 0.0..=1e9;
        /// Once a band has converged but still touches an obstacle, each outer iteration multiplies `weight_obstacle` by this.
        weight_adapt_factor: f64 = 2.0, 1.0..=100.0;
        /// Optimise several ways round the obstacles and drive the best.
        enable_homotopy_class_planning: bool = true;
        /// Optimise the classes in parallel when the bands are long enough for that to shorten the cycle.
        enable_multithreading: bool = true;
        /// The most classes at a time.
        max_number_classes: usize = 4, 1..=64;
        /// Look for classes through points left and right of each obstacle, in place of random ones.
        simple_exploration: bool = false;
        /// Random points in the roadmap.
        roadmap_graph_no_samples: usize = 15, 0..=1000;
        /// The width of the area that the roadmap covers, m.
        roadmap_graph_area_width: f64 = 5.0, 0.0..=1000.0;
        /// The seed of the roadmap's random points.
        roadmap_seed: usize = 0, 0..=4_294_967_295;
        /// Another class takes over only if it costs less than this share of the present one. Above 0.97 it counts as 0.97.
        selection_cost_hysteresis: f64 = 0.9, 0.0..=2.0;
        /// The cost of the class that follows the plan counts by this share.
        selection_prefer_initial_plan: f64 = 0.95, 0.0..=1.0;
        /// After a change of class, the next waits this long unless the present one is blocked, s.
        switching_blocking_period: f64 = 0.5, 0.0..=1000.0;
        /// A class that takes this many times as long as the best is dropped.
        max_ratio_detours_duration_best_duration: f64 = 3.0, 1.0..=1000.0;
    }
}
