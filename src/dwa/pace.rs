//! How fast the route can be driven from here.

use crate::base::stopping_speed;
use crate::geometry::wrap;
use crate::plan::Situation;

/// The speed from which the robot can still slow down for the route's end.
pub(super) fn for_the_end(situation: &Situation) -> f64 {
    let Situation { limits, route, .. } = *situation;
    let run_out = route.end_speed.powi(2) / (2.0 * limits.deceleration[0]);
    limits.closing(0, (route.line.length() + run_out).min(1e6)).min(limits.top_speed(route.reverse))
}

/// The speed from which it can also slow down for each bend and each narrow place on the way.
pub(super) fn for_the_route(situation: &Situation) -> f64 {
    let Situation { world, body, limits, route, pose, .. } = *situation;
    let span = tune!("span", 0.4);
    let mut speed = for_the_end(situation);
    for (&point, &station) in route.line.points().iter().zip(route.line.stations()).step_by(2) {
        let Some(after) = route.line.heading(station, station + span) else { break };
        let before = route.line.heading(station - span, station).unwrap_or(route.yaw_for(pose.yaw));
        let turn = wrap(after - before).abs().max(1e-6);
        let by_rate = tune!("rate", 0.8) * limits.top_turn_rate() * span / turn;
        let by_acceleration = tune!("acc", 1.1) * span * (limits.acceleration[2] / turn).sqrt();
        let by_room =
            tune!("room0", 0.5) + tune!("room", 8.0) * (world.field.distance(point) - body.passage()).max(0.0);
        let there = by_rate.min(by_acceleration).min(by_room);
        let run_out = there * there / (2.0 * limits.deceleration[0]);
        speed = speed.min(stopping_speed(
            (station - span / 2.0).max(0.0) * tune!("dec", 0.8) + run_out,
            limits.deceleration[0],
            0.0,
        ));
    }
    speed
}
