//! The ways to brake.

use crate::geometry::{Pose, Twist, wrap};
use crate::robot::{BaseModel, LONGEST_STOP, Limits, Shaper};

/// An evasion changes the turn rate by one of these shares of the top one.
const EVASIONS: [f64; 4] = [-0.2, 0.2, -0.6, 0.6];

/// A way to brake.
#[derive(Clone, Copy)]
pub(super) enum Braking<'a> {
    /// Steering along the planner's trajectory.
    Along(&'a [Pose]),
    /// Keeping the present curvature.
    OnArc,
    /// Each axis as hard as it can.
    Hard,
    /// On an arc of this curvature, in 1/m.
    Steering(f64),
}

/// The ways to steer past what the robot can no longer stop short of.
pub(super) fn evasions(limits: &Limits, last: Twist) -> impl Iterator<Item = Braking<'static>> + use<> {
    let curvatures = EVASIONS.map(|share| (last.wz + share * limits.top_turn_rate()) / last.speed());
    curvatures.into_iter().filter(|curvature| curvature.is_finite()).map(Braking::Steering)
}

pub(super) fn ways(trajectory: &[Pose]) -> impl Iterator<Item = Braking<'_>> {
    (trajectory.len() > 1).then_some(Braking::Along(trajectory)).into_iter().chain([Braking::OnArc, Braking::Hard])
}

impl Braking<'_> {
    /// Appends the commands that brake from the `shaper`'s last, down to zero.
    pub fn commands(self, base: &BaseModel, mut shaper: Shaper, commands: &mut Vec<Twist>) {
        let (period, mut travelled) = (base.limits.period, 0.0);
        while shaper.last != Twist::ZERO && (commands.len() as f64) * period < LONGEST_STOP {
            travelled += shaper.last.speed() * period;
            commands.push(shaper.next(self.target(base, shaper.aim(), travelled)));
        }
    }

    fn target(self, base: &BaseModel, last: Twist, travelled: f64) -> Twist {
        let limits = &base.planning_limits;
        let slower = limits.brake_on_arc(Twist { wz: 0.0, ..last });
        let curvature = match self {
            Self::OnArc => return limits.brake_on_arc(last),
            Self::Hard => return Twist::ZERO,
            Self::Along(trajectory) => {
                curvature(trajectory, travelled + slower.speed() * limits.period) / base.turn_gain()
            }
            Self::Steering(curvature) => curvature,
        };
        limits.approach(last, Twist { wz: slower.speed() * curvature, ..slower })
    }
}

/// The turn for each metre of `trajectory` at `distance` along it, interpolated between the middles of its segments.
fn curvature(trajectory: &[Pose], distance: f64) -> f64 {
    let (mut station, mut before) = (0.0, None);
    for pair in trajectory.windows(2) {
        let length = pair[0].distance(&pair[1]).max(1e-3);
        let (middle, here) = (station + length / 2.0, wrap(pair[1].yaw - pair[0].yaw) / length);
        if middle >= distance {
            return before
                .map_or(here, |(at, there): (f64, f64)| there + (here - there) * (distance - at) / (middle - at));
        }
        (station, before) = (station + length, Some((middle, here)));
    }
    before.map_or(0.0, |(_, there)| there)
}
