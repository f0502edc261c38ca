//! Nav2's velocity smoother, which stands between the controller and the base and has the last word.
//!
//! What it forbids outright, and how hard it lets the base brake, is taken over. A top speed or an acceleration that
//! the user wrote stays as written, with a warning, since either of the two sections may be the one that is out of date.

use super::draft::Draft;
use crate::io::param_files::note::{Note, Topic};

const AXES: [&str; 3] = ["x", "y", "theta"];

/// Brings the parameters into line with the smoother's, and warns where they still differ.
pub(super) fn fit_to_smoother(draft: &mut Draft) {
    fit_speeds(draft);
    let is_omni = draft.params.robot.max_vel_y > 0.0;
    for axis in (0..3).filter(|&axis| axis != 1 || is_omni) {
        fit_rates(draft, axis);
        fit_dead_band(draft, axis);
    }
}

fn fit_speeds(draft: &mut Draft) {
    // Each speed, its axis, the bounds on it with their signs, and whether the user's value stays.
    let (forwards, backwards) = (("max_velocity", 1.0), ("min_velocity", -1.0));
    let speeds: [(_, _, &[(&str, f64)], _); 4] = [
        ("max_vel_x", 0, &[forwards], true),
        ("max_vel_x_backwards", 0, &[backwards], false),
        ("max_vel_y", 1, &[forwards, backwards], false),
        ("max_vel_theta", 2, &[forwards, backwards], true),
    ];
    for (name, axis, bounds, stays) in speeds {
        let bounds = bounds
            .iter()
            .filter_map(|&(key, sign)| Some((key, (sign * draft.view.smoother(key, axis)?).max(0.0) + 0.0)));
        let never_starts = (draft.view.smoother("max_accel", axis) == Some(0.0)).then_some(("max_accel", 0.0));
        let Some((key, allowed)) = bounds.chain(never_starts).min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let ours = draft.number(name);
        if allowed >= ours {
            continue;
        }
        if draft.is_typed(name) || (stays && allowed > 0.0 && draft.given.contains_key(name)) {
            let text = format!("{}: the base will leave the planned path", differs(ours, key, allowed));
            draft.note_with_mend(Topic::Unsafe, name, text, allowed);
        } else if draft.params.store(name, &allowed.into()).is_ok() {
            draft.note(Topic::Assumed, name, lowered(ours, key, allowed));
        }
    }
}

fn fit_rates(draft: &mut Draft, axis: usize) {
    let (speeding, braking) = (draft.params.robot.acceleration()[axis], draft.params.robot.deceleration()[axis]);
    if let Some(allowed) = draft.view.smoother("max_accel", axis).filter(|&allowed| 0.0 < allowed && allowed < speeding)
    {
        let text =
            format!("{}: the base will gather speed later than planned", differs(speeding, "max_accel", allowed));
        draft.note_with_mend(Topic::Advice, &format!("acc_lim_{}", AXES[axis]), text, allowed);
    }
    let cannot_stop = |key: &str, why: &str| {
        Note::new(
            Topic::Unsafe,
            format!("velocity_smoother.{key}"),
            format!("{why} for {}, so the base cannot stop", AXES[axis]),
        )
    };
    if draft.view.smoother("min_velocity", axis).is_some_and(|least| least > 0.0) {
        draft.notes.push(cannot_stop("min_velocity", "is above 0"));
    }
    let name = format!("decel_lim_{}", AXES[axis]);
    match draft.view.smoother("max_decel", axis).map(f64::abs).filter(|&allowed| allowed < braking) {
        None => {}
        Some(0.0) => draft.notes.push(cannot_stop("max_decel", "is 0")),
        Some(allowed) if !draft.is_typed(&name) && draft.params.store(&name, &(-allowed).into()).is_ok() => {
            draft.note_with_mend(Topic::Assumed, &name, lowered(braking, "max_decel", allowed), -allowed);
        }
        Some(allowed) => {
            let harm = "the guard counts on braking that the base will not get";
            draft.note(Topic::Unsafe, &name, format!("{}: {harm}", differs(braking, "max_decel", allowed)));
        }
    }
}

fn fit_dead_band(draft: &mut Draft, axis: usize) {
    let name = if axis == 2 { "deadband_theta" } else { "deadband_xy" };
    let Some(band) = draft.view.smoother("deadband_velocity", axis).filter(|&band| band > draft.number(name)) else {
        return;
    };
    if !draft.is_typed(name) && draft.params.store(name, &band.into()).is_ok() {
        draft.note(Topic::Translated, name, format!("raised to {band}, velocity_smoother's deadband_velocity"));
    } else {
        draft.note(Topic::Slip, name, format!("is below velocity_smoother's deadband_velocity of {band}"));
    }
}

fn differs(ours: f64, key: &str, allowed: f64) -> String {
    format!("comes to {ours}, but velocity_smoother's {key} allows {allowed}")
}

fn lowered(ours: f64, key: &str, allowed: f64) -> String {
    format!("lowered from {ours} to {allowed}, which is all that velocity_smoother's {key} allows")
}
