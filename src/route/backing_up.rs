//! Whether to back up to a goal that lies close behind.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{Context, End};
use crate::geometry::wrap;

/// The longest way that is driven backwards unasked, in metres. Most robots see little behind them.
const LONGEST: f64 = 1.5;

/// Whether the goal lies close behind, and backing up to it is quicker than turning round twice.
pub(crate) fn is_quicker_backwards(context: &Context) -> bool {
    let Context { route, pose, limits, .. } = *context;
    let (length, bearing) = (route.line.length(), pose.bearing(route.line.end()));
    let time = |reverse: bool| {
        let turn = if reverse { wrap(bearing + PI) } else { bearing };
        limits.turn_time(turn)
            + length / limits.top_speed(reverse)
            + limits.turn_time(wrap(route.end_yaw - pose.yaw - turn))
    };
    route.end == End::Goal
        && limits.can_reverse()
        && length < LONGEST
        && bearing.abs() > FRAC_PI_2
        && time(true) < time(false)
}
