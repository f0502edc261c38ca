//! Other planners' parameters that have a counterpart here.

use super::written::Written;
use crate::params::kind::{Typed, brief, items};
use crate::params::{Declaration, Value};

/// What a peer's value comes to.
pub(in crate::io::param_files) enum Outcome {
    Value(Value),
    /// It made no sense here, for this reason, and this is the nearest that does.
    Mended(Value, &'static str),
    /// It did nothing under the peer either, for this reason.
    Idle(&'static str),
    Bad(String),
}

impl Outcome {
    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Value(value) | Self::Mended(value, _) => Some(value),
            Self::Idle(_) | Self::Bad(_) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::io::param_files) enum Effect {
    /// The outcome is the parameter's value.
    Sets,
    /// The outcome is the most that the parameter may be.
    Caps,
}

type Convert = fn(&Value, &Written) -> Outcome;

/// One translation. Of two for the same parameter, the earlier in its table wins.
pub(in crate::io::param_files) struct Rule {
    pub from: &'static str,
    pub to: &'static str,
    pub effect: Effect,
    pub convert: Convert,
}

impl Rule {
    /// A `from` that begins with `*` stands under any prefix.
    pub fn matches(&self, name: &str) -> bool {
        self.from.strip_prefix('*').map_or(self.from == name, |ending| name.ends_with(ending))
    }
}

const fn sets(from: &'static str, to: &'static str, convert: Convert) -> Rule {
    Rule { from, to, effect: Effect::Sets, convert }
}

const fn caps(from: &'static str, to: &'static str, convert: Convert) -> Rule {
    Rule { from, to, effect: Effect::Caps, convert }
}

/// A tuning value that the peer took at any size.
macro_rules! clamped {
    ($name:literal) => {
        sets($name, $name, |value, _| clamp($name, value))
    };
}

pub(super) const TEB: &[Rule] = &[
    sets("max_vel_x_backwards", "max_vel_x_backwards", teb_backwards),
    sets("acc_lim_x", "acc_lim_x", teb_acceleration),
    sets("acc_lim_theta", "acc_lim_theta", teb_acceleration),
    sets("max_global_plan_lookahead_dist", "max_global_plan_lookahead_dist", negative_is_off),
    sets("trans_stopped_vel", "trans_stopped_velocity", same),
    sets("theta_stopped_vel", "rot_stopped_velocity", same),
    sets("global_plan_via_point_sep", "global_plan_viapoint_sep", same),
    sets("roadmap_graph_samples", "roadmap_graph_no_samples", same),
    clamped!("feasibility_check_no_poses"),
    clamped!("selection_cost_hysteresis"),
    clamped!("selection_prefer_initial_plan"),
    clamped!("max_ratio_detours_duration_best_duration"),
    clamped!("weight_adapt_factor"),
    clamped!("penalty_epsilon"),
];

pub(super) const DWB: &[Rule] = &[
    sets("min_vel_x", "max_vel_x_backwards", backwards),
    sets("max_speed_xy", "max_vel_trans", top_speed),
    sets("min_speed_xy", "min_speed_xy", negative_is_off),
    sets("min_speed_theta", "min_speed_theta", negative_is_off),
    caps("min_vel_y", "max_vel_y", other_way),
    caps("acc_lim_y", "max_vel_y", none_without_acceleration),
    clamped!("vy_samples"),
];

pub(super) const DWA: &[Rule] = &[
    sets("min_vel_x", "max_vel_x_backwards", backwards),
    sets("max_vel_trans", "max_vel_trans", top_speed),
    sets("max_trans_vel", "max_vel_trans", top_speed),
    sets("max_vel_theta", "max_vel_theta", same),
    sets("max_rot_vel", "max_vel_theta", same),
    sets("min_vel_trans", "min_speed_xy", negative_is_off),
    sets("min_trans_vel", "min_speed_xy", negative_is_off),
    sets("min_vel_theta", "min_speed_theta", negative_is_off),
    sets("min_rot_vel", "min_speed_theta", negative_is_off),
    sets("acc_lim_theta", "acc_lim_theta", same),
    sets("acc_lim_th", "acc_lim_theta", same),
    sets("vth_samples", "vtheta_samples", same),
    sets("latch_xy_goal_tolerance", "stateful", same),
    sets("trans_stopped_vel", "trans_stopped_velocity", same),
    sets("theta_stopped_vel", "rot_stopped_velocity", same),
    sets("rot_stopped_vel", "rot_stopped_velocity", same),
    caps("min_vel_y", "max_vel_y", other_way),
    caps("acc_lim_y", "max_vel_y", none_without_acceleration),
    caps("holonomic_robot", "max_vel_y", none_unless),
    // Not its own, but that of planners which took over its names.
    caps("differential_drive", "max_vel_y", none_if),
    clamped!("vy_samples"),
];

pub(super) const ROLLOUT: &[Rule] = &[
    sets("escape_vel", "max_vel_x_backwards", backwards),
    sets("backup_vel", "max_vel_x_backwards", backwards),
    sets("max_vel_theta", "max_vel_theta", same),
    sets("max_rotational_vel", "max_vel_theta", same),
    sets("acc_lim_theta", "acc_lim_theta", same),
    sets("acc_lim_th", "acc_lim_theta", same),
    sets("latch_xy_goal_tolerance", "stateful", same),
    caps("min_vel_theta", "max_vel_theta", other_way),
    caps("holonomic_robot", "max_vel_y", none_unless),
];

pub(super) const MPPI: &[Rule] = &[
    sets("vx_max", "max_vel_x", same),
    sets("vx_min", "max_vel_x_backwards", backwards),
    sets("vy_max", "max_vel_y", if_omni),
    sets("wz_max", "max_vel_theta", same),
    sets("ax_max", "acc_lim_x", same),
    sets("ax_min", "decel_lim_x", same),
    sets("ay_max", "acc_lim_y", if_omni),
    sets("ay_min", "decel_lim_y", if_omni),
    sets("az_max", "acc_lim_theta", same),
    sets("*min_turning_r", "min_turning_radius", if_ackermann),
    sets("*deadband_velocities", "deadband_xy", linear_dead_band),
    sets("*deadband_velocities", "deadband_theta", angular_dead_band),
    sets("model_delay_vx", "command_delay", delay),
    sets("PathAlignCritic.use_path_orientations", "global_plan_overwrite_orientation", |value, _| {
        typed(value, |used: bool| Outcome::Value((!used).into()))
    }),
    sets("PathAngleCritic.mode", "prefer_forwards", |value, _| {
        typed(value, |mode: f64| Outcome::Value((mode != 1.0).into()))
    }),
    sets("PathAngleCritic.forward_preference", "prefer_forwards", same),
    caps("motion_model", "max_vel_y", motion_model),
];

pub(super) const RPP: &[Rule] = &[
    sets("desired_linear_vel", "max_vel_x", same),
    sets("max_linear_vel", "max_vel_x", same),
    sets("allow_reversing", "max_vel_x_backwards", pursuit_backwards),
    sets("min_approach_linear_velocity", "min_speed_xy", pursuit_least_speed),
    sets("regulated_linear_scaling_min_speed", "min_speed_xy", pursuit_least_speed),
    sets("max_angular_vel", "max_vel_theta", same),
    sets("rotate_to_heading_angular_vel", "max_vel_theta", same),
    sets("max_linear_accel", "acc_lim_x", same),
    sets("max_linear_decel", "decel_lim_x", same),
    sets("max_angular_accel", "acc_lim_theta", same),
    sets("max_angular_decel", "decel_lim_theta", same),
    caps("min_linear_vel", "max_vel_x_backwards", backwards),
    caps("min_angular_vel", "max_vel_theta", other_way),
];

pub(super) const GRACEFUL: &[Rule] = &[
    sets("v_linear_max", "max_vel_x", same),
    sets("v_angular_max", "max_vel_theta", same),
    sets("allow_backward", "max_vel_x_backwards", as_fast_as_forwards),
    sets("v_linear_min", "min_speed_xy", negative_is_off),
    sets("v_angular_min_in_place", "min_speed_theta", negative_is_off),
    sets("deceleration_max", "decel_lim_x", same),
];

const GOAL_CHECKERS: &[Rule] = &[
    sets("plugin", "require_stopped", |class, _| if_class(class, &["Stopped"], true.into())),
    sets("plugin", "yaw_goal_tolerance", |class, _| if_class(class, &["Position", "Axis"], ANY_HEADING.into())),
    sets("fine_xy_goal_tolerance", "xy_goal_tolerance", same),
    sets("cross_track_tolerance", "xy_goal_tolerance", same),
    caps("along_path_tolerance", "xy_goal_tolerance", same),
];

/// A tolerance that every heading is within, rad.
const ANY_HEADING: f64 = 3.2;

pub(in crate::io::param_files) fn checker_rules() -> &'static [Rule] {
    GOAL_CHECKERS
}

fn typed<T: Typed>(value: &Value, convert: impl FnOnce(T) -> Outcome) -> Outcome {
    T::read(value).map_or_else(Outcome::Bad, convert)
}

fn number(number: f64) -> Outcome {
    Outcome::Value(number.into())
}

fn same(value: &Value, _: &Written) -> Outcome {
    Outcome::Value(value.clone())
}

fn clamp(name: &str, value: &Value) -> Outcome {
    let (least, most) = Declaration::find(name).and_then(|own| own.range).unwrap_or((f64::MIN, f64::MAX));
    typed(value, |given: f64| match given.clamp(least, most) {
        kept if kept == given => Outcome::Value(value.clone()),
        // A count beyond the limit fares like any other.
        _ if given > most && name.ends_with("samples") => Outcome::Value(value.clone()),
        nearest => Outcome::Mended(nearest.into(), "is out of the range that has a meaning here"),
    })
}

fn negative_is_off(value: &Value, _: &Written) -> Outcome {
    typed(value, |given: f64| number(given.max(0.0)))
}

/// A least velocity is a top speed backwards only if it is negative.
fn backwards(value: &Value, _: &Written) -> Outcome {
    typed(value, |least: f64| number((-least).max(0.0)))
}

/// A negative one, or one that no robot reaches, is no bound.
fn top_speed(value: &Value, _: &Written) -> Outcome {
    let most = Declaration::find("max_vel_trans").and_then(|own| own.range).map_or(f64::MAX, |(_, most)| most);
    typed(value, |speed: f64| match speed {
        0.0 => Outcome::Mended(0.0.into(), "0 kept that planner from driving, but here lifts the limit"),
        speed => number(if speed > most { 0.0 } else { speed.max(0.0) }),
    })
}

/// The limit in the negative direction of an axis that has one limit here.
fn other_way(value: &Value, _: &Written) -> Outcome {
    typed(value, |least: f64| match least {
        ..0.0 => number(-least),
        _ => Outcome::Mended(least.into(), "allows no motion the other way, but here the limit holds both ways"),
    })
}

fn none_without_acceleration(value: &Value, _: &Written) -> Outcome {
    if f64::read(value) == Ok(0.0) { number(0.0) } else { Outcome::Idle("the base accelerates sideways") }
}

fn none_unless(value: &Value, _: &Written) -> Outcome {
    typed(value, |allowed: bool| if allowed { Outcome::Idle("max_vel_y says how fast") } else { number(0.0) })
}

fn none_if(value: &Value, written: &Written) -> Outcome {
    typed(value, |forbidden: bool| none_unless(&(!forbidden).into(), written))
}

fn teb_backwards(value: &Value, _: &Written) -> Outcome {
    typed(value, |speed: f64| match speed {
        ..0.0 => Outcome::Mended(0.0.into(), "is a speed and cannot be negative, so the robot does not reverse"),
        speed => number(speed),
    })
}

fn teb_acceleration(value: &Value, written: &Written) -> Outcome {
    if f64::read(value) == Ok(0.0) {
        Outcome::Idle("0 is no limit that a robot can keep")
    } else {
        same(value, written)
    }
}

fn delay(value: &Value, _: &Written) -> Outcome {
    typed(
        value,
        |delay: f64| if delay == 0.0 { Outcome::Idle("0 says nothing of the base's delay") } else { number(delay) },
    )
}

fn as_fast_as_forwards(value: &Value, written: &Written) -> Outcome {
    let forwards = ["desired_linear_vel", "max_linear_vel", "v_linear_max"].iter().find_map(|name| written.get(name));
    typed(value, |allowed: bool| number(if allowed { forwards.unwrap_or(0.5) } else { 0.0 }))
}

/// Humble's pure pursuit does not reverse while it may turn on the spot. Later releases do both.
fn pursuit_backwards(value: &Value, written: &Written) -> Outcome {
    let is_humble = ["progress_checker_plugin", "use_interpolation"].iter().any(|name| written.0.contains_key(name));
    if is_humble && bool::read(value) == Ok(true) && written.get("use_rotate_to_heading") != Some(false) {
        let why = "does nothing on Humble, which this file was written for, unless use_rotate_to_heading is false";
        return Outcome::Mended(0.0.into(), why);
    }
    as_fast_as_forwards(value, written)
}

/// Pure pursuit has a least speed for bends and another for the approach to the goal, and never drives below both.
fn pursuit_least_speed(value: &Value, written: &Written) -> Outcome {
    let defaults = [("min_approach_linear_velocity", 0.05), ("regulated_linear_scaling_min_speed", 0.25)];
    let speeds = defaults.map(|(name, default)| written.get(name).unwrap_or(default));
    typed(value, |_: f64| number(f64::min(speeds[0], speeds[1]).max(0.0)))
}

/// The sizes of a list's three numbers: along x and y, and about z.
fn axes(value: &Value, convert: impl FnOnce([f64; 3]) -> f64) -> Outcome {
    let sizes =
        items(value).and_then(|all| all.iter().map(|it| f64::read(it).ok().map(f64::abs)).collect::<Option<Vec<_>>>());
    match sizes.and_then(|sizes| sizes.try_into().ok()) {
        Some(sizes) => number(convert(sizes)),
        None => Outcome::Bad(format!("must be three numbers, not {}", brief(value))),
    }
}

fn linear_dead_band(value: &Value, written: &Written) -> Outcome {
    axes(value, |[x, y, _]| if written.moves_like("omni") { x.max(y) } else { x })
}

fn angular_dead_band(value: &Value, _: &Written) -> Outcome {
    axes(value, |[.., theta]| theta)
}

fn if_class(class: &Value, marks: &[&str], then: Value) -> Outcome {
    let is_it = String::read(class).is_ok_and(|class| marks.iter().any(|mark| class.contains(mark)));
    if is_it { Outcome::Value(then) } else { Outcome::Idle("it is another checker") }
}

fn motion_model(value: &Value, written: &Written) -> Outcome {
    if written.moves_like("omni") {
        Outcome::Idle("vy_max says how fast")
    } else if written.moves_like("diff") || written.moves_like("ackermann") {
        number(0.0)
    } else {
        Outcome::Bad(format!("must be DiffDrive, Omni or Ackermann, not {}", brief(value)))
    }
}

fn if_omni(value: &Value, written: &Written) -> Outcome {
    if written.moves_like("omni") { same(value, written) } else { Outcome::Idle("motion_model is not Omni") }
}

fn if_ackermann(value: &Value, written: &Written) -> Outcome {
    if written.moves_like("ackermann") { same(value, written) } else { Outcome::Idle("motion_model is not Ackermann") }
}
