//! What a robot ran with where its file says nothing.
//!
//! Only limits, distances and tolerances carry over. For tuning, Tautline's own defaults suit its planners better.

use super::view::View;
use crate::io::param_files::peers::Peer;
use crate::params::{Params, Value};

type Numbers = &'static [(&'static str, f64)];

const TEB: Numbers = &[
    ("max_vel_x", 0.4),
    ("max_vel_x_backwards", 0.2),
    ("max_vel_theta", 0.3),
    ("acc_lim_x", 0.5),
    ("acc_lim_theta", 0.5),
    ("min_obstacle_dist", 0.5),
    ("inflation_dist", 0.6),
];
const TEB_IN_ROS1: Numbers = &[("xy_goal_tolerance", 0.2), ("yaw_goal_tolerance", 0.1)];
/// DWB's other limits are 0 too, with which no robot moves; there Tautline's stand in.
const DWB: Numbers = &[("max_vel_x_backwards", 0.0)];
/// dwa_local_planner also moves sideways unless told not to. A differential base ignored that, so it does not carry over.
const DWA: Numbers = &[
    ("max_vel_x", 0.55),
    ("max_vel_trans", 0.55),
    ("max_vel_x_backwards", 0.0),
    ("max_vel_theta", 1.0),
    ("acc_lim_x", 2.5),
    ("acc_lim_theta", 3.2),
    ("xy_goal_tolerance", 0.1),
    ("yaw_goal_tolerance", 0.1),
];
const ROLLOUT: Numbers = &[
    ("max_vel_x", 0.5),
    ("max_vel_x_backwards", 0.1),
    ("max_vel_theta", 1.0),
    ("acc_lim_x", 2.5),
    ("acc_lim_theta", 3.2),
    ("xy_goal_tolerance", 0.1),
    ("yaw_goal_tolerance", 0.05),
];
const MPPI: Numbers = &[
    ("max_vel_x", 0.5),
    ("max_vel_x_backwards", 0.35),
    ("max_vel_theta", 1.9),
    ("acc_lim_x", 3.0),
    ("acc_lim_theta", 3.5),
];
const RPP: Numbers =
    &[("max_vel_x", 0.5), ("max_vel_x_backwards", 0.0), ("max_vel_theta", 1.8), ("acc_lim_theta", 3.2)];
const GRACEFUL: Numbers = &[("max_vel_x", 0.5), ("max_vel_x_backwards", 0.0), ("max_vel_theta", 1.0)];
const STOPPED_IN_ROS1: Numbers = &[("trans_stopped_velocity", 0.1), ("rot_stopped_velocity", 0.1)];
const NAV2_COSTMAP: Numbers =
    &[("footprint_padding", 0.01), ("width", 5.0), ("height", 5.0), ("resolution", 0.1), ("update_frequency", 5.0)];

/// Each parameter's value under the user's planner, and where that comes from. Of two for one name the first counts.
///
/// `given` holds what the settings have said so far.
pub(super) fn defaults_of(view: &View, given: &Params) -> Vec<(&'static str, Value, String)> {
    let peer = view.peer;
    if peer == Peer::Tautline {
        return Vec::new();
    }
    let planner = if matches!(peer, Peer::Dwb | Peer::Dwa | Peer::Rollout) { "dwa" } else { "teb" };
    let mut all = vec![("planner", planner.into(), format!("for a file that was written for {}", peer.name()))];
    let mut add = |numbers: &[(&'static str, f64)], origin: &str| {
        all.extend(numbers.iter().map(|&(name, number)| (name, number.into(), origin.to_string())));
    };
    let origin = format!("as in {}", peer.name());
    if matches!(peer, Peer::Mppi | Peer::Rpp | Peer::Graceful) {
        add(&from_smoother(view), "velocity_smoother's max_accel");
    }
    add(fixed(peer), &origin);
    add(&by_drive(view, given), &origin);
    if view.is_from_ros1() {
        add(if peer == Peer::Teb { TEB_IN_ROS1 } else { &[] }, &origin);
        add(STOPPED_IN_ROS1, &origin);
        all.push(("require_stopped", (!given.goal.free_goal_vel).into(), origin.clone()));
    } else if view.has_costmap() {
        add(NAV2_COSTMAP, "as in Nav2's costmap");
    }
    if peer == Peer::Rpp {
        all.push(("path_tracking", true.into(), "as pure pursuit keeps to its plan".into()));
    }
    if peer == Peer::Teb {
        all.push(("footprint_model.type", "point".into(), origin));
    }
    all
}

fn fixed(peer: Peer) -> Numbers {
    match peer {
        Peer::Tautline => &[],
        Peer::Teb => TEB,
        Peer::Dwb => DWB,
        Peer::Dwa => DWA,
        Peer::Rollout => ROLLOUT,
        Peer::Mppi => MPPI,
        Peer::Rpp => RPP,
        Peer::Graceful => GRACEFUL,
    }
}

/// These planners have had no acceleration limits in some releases, and left them to the velocity smoother.
fn from_smoother(view: &View) -> Vec<(&'static str, f64)> {
    let axes = ["acc_lim_x", "acc_lim_y", "acc_lim_theta"].into_iter().enumerate();
    axes.filter_map(|(axis, name)| Some((name, view.smoother("max_accel", axis).filter(|&limit| limit > 0.0)?)))
        .collect()
}

/// The defaults that depend on the kind of base.
fn by_drive(view: &View, given: &Params) -> Vec<(&'static str, f64)> {
    let robot = &given.robot;
    let is_omni = robot.max_vel_y > 0.0;
    match view.peer {
        Peer::Teb if is_omni && view.is_from_ros1() => {
            vec![("acc_lim_y", 0.5), ("max_vel_trans", robot.max_vel_x.max(robot.max_vel_y))]
        }
        Peer::Teb if is_omni => vec![("acc_lim_y", 0.5)],
        Peer::Dwa | Peer::Rollout if is_omni => vec![("acc_lim_y", 2.5)],
        Peer::Mppi if view.written.moves_like("omni") => vec![("max_vel_y", 0.5), ("acc_lim_y", 3.0)],
        Peer::Mppi if view.written.moves_like("ackermann") => vec![("min_turning_radius", 0.2)],
        _ => Vec::new(),
    }
}
