//! From a band to the velocity to aim for.

use super::band::Band;
use crate::geometry::Twist;
use crate::route::Context;

/// The speed and the turn rate are read this far ahead on the band, in seconds, or one period if that is more. Reading
/// a little ahead makes up for the band's limits being soft.
const LEAD: [f64; 2] = [0.07, 0.09];
/// A band that goes against the route's gear for less than this share of the precision has only not converged.
const LEAST_REVERSAL: f64 = 0.8;

pub(super) fn target(context: &Context, band: &Band) -> Twist {
    let Context { limits, route, .. } = *context;
    let [linear, angular] = LEAD.map(|lead| velocity_at(context, band, lead.max(limits.period)));
    let against = band.steps.iter().enumerate().map(|(i, step)| -route.gear() * band.velocity(i).vx * step);
    let twitches = linear.vx * route.gear() < 0.0
        && against.take_while(|&distance| distance > 0.0).sum::<f64>() < LEAST_REVERSAL * context.body.precision;
    Twist::new(
        if twitches { 0.0 } else { linear.vx },
        if limits.kinematics.is_holonomic() { linear.vy } else { 0.0 },
        angular.wz,
    )
}

/// The velocity after `time`, taking each segment's to be that of its middle.
fn velocity_at(context: &Context, band: &Band, time: f64) -> Twist {
    let (mut before, mut begins) = ((0.0, context.velocity), 0.0);
    for (i, step) in band.steps.iter().enumerate() {
        let middle = (begins + step / 2.0, band.velocity(i));
        if middle.0 >= time {
            return before.1.lerp(middle.1, (time - before.0) / (middle.0 - before.0));
        }
        (before, begins) = (middle, begins + step);
    }
    before.1
}
