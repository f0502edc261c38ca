//! Path: 1 − the distance between the arc and the route, as a share of how far ahead they are compared.

use std::f64::consts::PI;

use wide::{CmpLe, CmpLt};

use super::samples::{Frames, Lanes, Points, Samples, all, everywhere};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "path", weight: |params| params.dwa.path_weight, value };

fn value(context: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    let (Objective { distance, waypoints: [near, far], sluggishness, top_speed, .. }, wz) = (*objective, samples.wz);
    let mut waypoints = [everywhere(near), everywhere(far)];
    if sluggishness > 0.0 {
        // A base that is slow to end a turn is judged as if it had turned on by that much.
        let (sin, cos) = (wz * wz.abs() * all(sluggishness / (2.0 * context.limits.deceleration[2]))).sin_cos();
        waypoints = waypoints.map(|point| Frames { origin: [Lanes::ZERO; 2], ahead: [cos, sin] }.to_local(point));
    }
    // As far as a base can keep to the route by going sideways, it is free to turn towards it.
    let courses = Samples { wz: wz * all((1.0 - context.limits.high[1] / top_speed).max(0.0)), ..*samples };
    1.0 - straying(distance, waypoints, &courses) / all(distance)
}

/// The mean distance between the waypoints and the points as far along each sample's arc.
fn straying(distance: f64, waypoints: [Points; 2], samples: &Samples) -> Lanes {
    let reached = samples.waypoints(distance);
    let miss = |i: usize| {
        let (x, y) = (reached[i][0] - waypoints[i][0], reached[i][1] - waypoints[i][1]);
        (x * x + y * y).sqrt()
    };
    // An arc that curls away from the route comes back near it, which must not count in its favour.
    let most_turn = (samples.wz * waypoints[1][1]).cmp_lt(Lanes::ZERO).blend(all(PI / 2.0), all(PI));
    let curls = (samples.speed * most_turn).cmp_le(samples.wz.abs() * all(distance / 2.0));
    curls.blend(all(distance), (miss(0) + miss(1)) * 0.5)
}
