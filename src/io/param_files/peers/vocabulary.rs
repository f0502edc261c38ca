//! Other planners' parameters that have no counterpart here, and why not.

/// Names, parted by spaces, with the reason why they do nothing. A `*` stands for any beginning or ending.
pub(in crate::io::param_files) type Vocabulary = &'static [(&'static str, &'static str)];

/// The reason that `vocabulary` gives for `name`.
pub(in crate::io::param_files) fn why_idle(vocabulary: Vocabulary, name: &str) -> Option<&'static str> {
    let fits = |pattern: &str| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(_), Some(_)) => name.contains(pattern.trim_matches('*')),
        (Some(ending), None) => name.ends_with(ending),
        (None, Some(beginning)) => name.starts_with(beginning),
        (None, None) => name == pattern,
    };
    vocabulary.iter().find(|(names, _)| names.split_ascii_whitespace().any(fits)).map(|&(_, why)| why)
}

const VIEWS: &str = "what the planner weighed is always on ~/candidates and ~/status";
const PLAN: &str = "progress along the plan is tracked without it; max_global_plan_lookahead_dist bounds the view";
const SWEPT: &str = "the guard checks the whole swept footprint of every command";
const STALE: &str = "each input has a timeout of its own, such as tf_timeout";
const RECOVERY: &str = "the planners get themselves unstuck, and movement_time_allowance ends a goal that stalls";
const SCORING: &str =
    "DWA scores by terms of its own: heading_weight, clearance_weight, velocity_weight, path_weight, progress_weight";
const TURNING: &str = "both planners turn on the spot where that helps, within max_vel_theta and acc_lim_theta";

pub(super) const TEB: Vocabulary = &[
    (
        "costmap_converter_plugin costmap_converter_spin_thread costmap_converter_rate costmap_converter.*",
        "obstacles come from a distance field of the costmap, so no converter is needed",
    ),
    (
        "include_costmap_obstacles costmap_obstacles_behind_robot_dist costmap_obstacles_front_only \
         costmap_emergency_stop_dist obstacle_poses_affected line_obstacle_poses_affected \
         polygon_obstacle_poses_affected legacy_obstacle_association obstacle_association_force_inclusion_factor \
         obstacle_association_cutoff_factor",
        "every obstacle in the costmap always counts, at every pose",
    ),
    (
        "obstacle_cost_exponent weight_point_obstacle weight_line_obstacle weight_poly_obstacle",
        "obstacles have one cost, which weight_obstacle scales",
    ),
    (
        "obstacle_proximity_ratio_max_vel obstacle_proximity_lower_bound obstacle_proximity_upper_bound \
         weight_velocity_obstacle_ratio",
        "near obstacles the guard holds the speed to what the robot can stop from",
    ),
    (
        "shrink_horizon_backup shrink_horizon_min_duration oscillation_recovery oscillation_v_eps \
         oscillation_omega_eps oscillation_recovery_min_duration oscillation_filter_duration weight_prefer_rotdir \
         divergence_detection divergence_detection_enable divergence_detection_max_chi_squared",
        RECOVERY,
    ),
    (
        "selection_obst_cost_scale selection_viapoint_cost_scale selection_alternative_time_cost \
         alternative_time_cost selection_dropping_probability max_number_plans_in_current_class \
         delete_detours_backwards detours_orientation_tolerance length_start_orientation_vector",
        "classes are compared by one cost, with selection_cost_hysteresis and selection_prefer_initial_plan",
    ),
    (
        "h_signature_prescaler h_signature_threshold obstacle_keypoint_offset obstacle_heading_threshold \
         roadmap_graph_area_length_scale",
        "classes are found and told apart without it",
    ),
    ("publish_feedback optimization_verbose visualize_hc_graph visualize_with_time_as_z_axis_scale", VIEWS),
    ("global_plan_prune_distance complete_global_plan via_points_ordered", "the whole plan is always driven, in order"),
    (
        "force_reinit_new_goal_dist force_reinit_new_goal_angular optimization_activate",
        "the band is always optimised, and made anew when it no longer fits the plan",
    ),
    (
        "control_look_ahead_poses prevent_look_ahead_poses_near_goal use_proportional_saturation",
        "the command is taken from the band with command_delay and the limits in mind",
    ),
    ("min_resolution_collision_check_angular", SWEPT),
    ("is_footprint_dynamic", "the footprint is a parameter, which can be set while the robot drives"),
    ("map_frame", "the controller works in the costmap's frame"),
    ("transform_tolerance", STALE),
];

pub(super) const DWB: Vocabulary = &[
    (
        "critics default_critic_namespaces short_circuit_trajectory_evaluation *.scale *.class BaseObstacle.* \
         ObstacleFootprint.* PathAlign.* GoalAlign.* PathDist.* GoalDist.* RotateToGoal.* Oscillation.* \
         PreferForward.* Twirling.*",
        SCORING,
    ),
    (
        "trajectory_generator_name linear_granularity angular_granularity time_granularity discretize_by_time \
         include_last_point sim_period limit_vel_cmd_in_traj",
        "rollouts are exact arcs, from the velocities that one period can reach",
    ),
    (
        "debug_trajectory_details publish_evaluation publish_global_plan publish_transformed_plan publish_local_plan \
         publish_trajectories publish_cost_grid_pc publish_input_params marker_lifetime",
        VIEWS,
    ),
    ("prune_plan prune_distance forward_prune_distance shorten_transformed_plan split_path", PLAN),
    ("goal_checker_name path_length_tolerance", "the goal checker decides when the robot has arrived"),
    ("transform_tolerance", STALE),
];

pub(super) const DWA: Vocabulary = &[
    (
        "path_distance_bias goal_distance_bias occdist_scale twirling_scale forward_point_distance scaling_speed \
         max_scaling_factor cheat_factor sum_scores",
        SCORING,
    ),
    ("sim_granularity angular_sim_granularity stop_time_buffer", SWEPT),
    ("use_dwa", "samples always come from the velocities that one period can reach"),
    ("acc_lim_trans acc_limit_trans", "acceleration is limited on each axis"),
    ("oscillation_reset_dist oscillation_reset_angle", RECOVERY),
    ("publish_traj_pc publish_cost_grid_pc global_frame_id restore_defaults", VIEWS),
    ("prune_plan", PLAN),
];

pub(super) const ROLLOUT: Vocabulary = &[
    (
        "path_distance_bias goal_distance_bias pdist_scale gdist_scale occdist_scale meter_scoring heading_lookahead \
         heading_scoring heading_scoring_timestep simple_attractor",
        SCORING,
    ),
    ("sim_granularity angular_sim_granularity stop_time_buffer world_model point_grid.*", SWEPT),
    ("dwa", "samples always come from the velocities that one period can reach"),
    (
        "min_vel_x min_in_place_vel_theta min_in_place_rotational_vel",
        "the robot may go as slowly as it must; for a base that ignores small commands set deadband_xy and deadband_theta",
    ),
    ("y_vels", "the base moves sideways only if max_vel_y is above 0"),
    ("oscillation_reset_dist escape_reset_dist escape_reset_theta", RECOVERY),
    ("publish_cost_grid_pc global_frame_id restore_defaults", VIEWS),
    ("prune_plan", PLAN),
];

pub(super) const MPPI: Vocabulary = &[
    (
        "time_steps model_dt batch_size iteration_count temperature gamma vx_std vy_std wz_std regenerate_noises \
         reset_period retry_attempt_limit open_loop clamp_raw_controls sgf_order",
        "it tunes MPPI's sampling, which neither planner uses",
    ),
    ("critics *Critic.*", "MPPI's critics have no counterpart; each planner has weights of its own"),
    (
        "visualize publish_optimal_trajectory publish_critics_stats critic_index_to_visualize TrajectoryVisualizer.*",
        VIEWS,
    ),
    ("TrajectoryValidator.*", SWEPT),
    ("diff_drive.plugin omni.plugin ackermann.plugin", "motion_model says which model counts"),
    ("model_delay_vy model_delay_wz", "command_delay holds for all axes"),
    (
        "enforce_path_inversion inversion_xy_tolerance inversion_yaw_tolerance",
        "the robot always stops at a plan's cusps",
    ),
    ("prune_distance max_robot_pose_search_dist", PLAN),
    ("transform_tolerance", STALE),
];

pub(super) const RPP: Vocabulary = &[
    (
        "lookahead_dist min_lookahead_dist max_lookahead_dist lookahead_time use_velocity_scaled_lookahead_dist \
         use_fixed_curvature_lookahead curvature_lookahead_dist interpolate_curvature_after_goal use_interpolation \
         use_dynamic_window",
        "it tunes pure pursuit, which neither planner uses",
    ),
    (
        "approach_velocity_scaling_dist use_approach_linear_velocity_scaling \
         use_regulated_linear_velocity_scaling use_cost_regulated_linear_velocity_scaling cost_scaling_dist \
         cost_scaling_gain inflation_cost_scaling_factor regulated_linear_scaling_min_radius \
         use_cancel_deceleration cancel_deceleration",
        "the robot slows for bends, obstacles and the goal by its limits",
    ),
    (
        "use_collision_detection max_allowed_time_to_collision max_allowed_time_to_collision_up_to_carrot \
         min_distance_to_obstacle allow_obstacle_checking_beyond_goal",
        SWEPT,
    ),
    ("use_rotate_to_heading rotate_to_heading_min_angle", TURNING),
    ("max_robot_pose_search_dist goal_dist_tol", PLAN),
    ("transform_tolerance", STALE),
];

pub(super) const GRACEFUL: Vocabulary = &[
    (
        "k_phi k_delta beta lambda motion_target_dist min_lookahead max_lookahead slowdown_radius",
        "it tunes a control law that neither planner uses",
    ),
    (
        "initial_rotation initial_rotation_min_angle initial_rotation_tolerance final_rotation prefer_final_rotation \
         final_rotation_search_step rotation_scaling_factor",
        TURNING,
    ),
    ("use_collision_detection in_place_collision_resolution obstacle_cost_margin footprint_scaling_*", SWEPT),
    ("max_robot_pose_search_dist", PLAN),
    ("transform_tolerance", STALE),
];

/// RotationShim's, which stand among those of the controller that it wraps.
pub(in crate::io::param_files) const SHIM: Vocabulary = &[(
    "angular_dist_threshold angular_disengage_threshold forward_sampling_distance rotate_to_heading_angular_vel \
     max_angular_accel simulate_ahead_time rotate_to_goal_heading rotate_to_heading_once closed_loop \
     use_path_orientations max_cost_threshold",
    TURNING,
)];

/// Those of Nav2's checkers and path handlers.
pub(in crate::io::param_files) const CHECKERS: Vocabulary = &[
    (
        "path_length_tolerance symmetric_yaw_tolerance xy_goal_tolerance_buffer coarse_xy_goal_tolerance \
         required_stagnation_cycles direction_estimation_distance is_overshoot_valid",
        "the robot arrives at the end of the plan, within xy_goal_tolerance and yaw_goal_tolerance",
    ),
    (
        "plugin prune_distance max_robot_pose_search_dist enforce_path_inversion enforce_path_rotation \
         inversion_xy_tolerance inversion_yaw_tolerance minimum_rotation_angle reject_unit_path",
        PLAN,
    ),
];

/// Those of controller_server and move_base that the node does not declare.
pub(in crate::io::param_files) const SERVER: Vocabulary = &[
    (
        "qos_overrides.* start_type_description_service service_introspection_mode introspection_mode \
         allow_parameter_qos_overrides",
        "it concerns ROS, not the driving",
    ),
    (
        "min_x_velocity_threshold min_y_velocity_threshold min_theta_velocity_threshold odom_duration",
        "the node and the plugin both take the velocity from odometry as it comes",
    ),
    ("costmap_update_timeout transform_tolerance", STALE),
    ("path_handler_plugins search_window", PLAN),
    (
        "use_realtime_priority publish_zero_velocity bond_disable_heartbeat_timeout autostart_node",
        "only Nav2's own controller_server reads it",
    ),
    (
        "base_global_planner planner_frequency planner_patience controller_patience max_planning_retries \
         conservative_reset_dist recovery_behaviors recovery_behavior_enabled clearing_rotation_allowed \
         shutdown_costmaps oscillation_timeout oscillation_distance",
        "only move_base reads it",
    ),
];

pub(in crate::io::param_files) const COSTMAP: Vocabulary = &[(
    "publish_frequency rolling_window always_send_full_costmap plugins filters plugin_names plugin_types origin_x \
     origin_y track_unknown_space transform_tolerance use_sim_time static_map observation_sources",
    "the costmap's own node reads it",
)];
