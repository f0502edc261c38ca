//! What a band is optimised for in one cycle.

use crate::geometry::{Point, wrap};
use crate::params::Teb;
use crate::route::{Context, End};

/// The `dt_ref` for which the weights are balanced, in seconds.
const USUAL_STEP: f64 = 0.3;
/// The precision for which the weights of lengths are balanced, in metres: the cell of the files that users bring.
const USUAL_PRECISION: f64 = 0.05;
/// The weights of missing the route's end along it, across it and in heading: on the way, for a car on the way, at a
/// blockage, and where the robot or a car stops.
const ON_THE_WAY: [f64; 3] = [100.0, 3.0, 0.1];
const CAR_ON_THE_WAY: [f64; 3] = [100.0, 10.0, 1.0];
const AT_A_BLOCKAGE: [f64; 3] = [100.0, 10.0, 0.1];
const AT_A_STOP: [f64; 3] = [300.0, 20.0, 2.0];
const CAR_AT_A_STOP: [f64; 3] = [300.0, 50.0, 20.0];
/// A goal tolerance under this many precisions raises the weight across, up to the one along.
const USUAL_TOLERANCE: f64 = 5.0;
/// A larger turn at the goal than this, in radians, is left until the robot is there.
const LARGE_TURN: f64 = 0.8;

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub context: &'a Context<'a>,
    pub params: &'a Teb,
    pub via_points: &'a [Point],
    pub anchor: Anchor,
}

impl<'a> Problem<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let anchor = Anchor::new(context, context.params.goal.xy_goal_tolerance);
        Self { context, params: &context.params.teb, via_points: &context.route.via_points, anchor }
    }

    /// How much finer the band is than with the usual `dt_ref`.
    ///
    /// Residuals that are times or lengths shrink with the step, and those that are velocities do not. Scaling the
    /// former by this keeps the weights' balance, so that `dt_ref` changes the resolution and not the behaviour.
    #[inline(always)]
    pub fn fineness(&self) -> f64 {
        USUAL_STEP / self.params.dt_ref
    }

    /// What the weight of a length that shrinks with the step is multiplied by, at this fineness and robot's size.
    #[inline(always)]
    pub fn per_length(&self) -> f64 {
        (self.fineness() * USUAL_PRECISION / self.context.body.precision).powi(2)
    }
}

/// How the band's last pose is tied to the end of the route.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub point: Point,
    /// The unit vector along which the route arrives.
    pub direction: Point,
    pub yaw: f64,
    /// The weights of missing along that direction, across it, and in heading.
    pub weights: [f64; 3],
}

impl Anchor {
    /// On the way the band may end beside the route and at another heading, which straightens zigzags. A base that can
    /// turn on the spot leaves a large turn at the goal until it is there.
    pub fn new(context: &Context, xy_tolerance: f64) -> Self {
        let Context { body, limits, route, pose, .. } = *context;
        let length = route.line.length();
        let heading = route.line.heading(length - body.size, length).unwrap_or(pose.yaw);
        let precise = (AT_A_STOP[1] * (USUAL_TOLERANCE * body.precision / xy_tolerance).powi(2)).min(AT_A_STOP[0]);
        let turns_later =
            !limits.kinematics.is_holonomic() && wrap(route.end_yaw - route.yaw_for(heading)).abs() > LARGE_TURN;
        let [along, across, turn] = match route.end {
            End::Through if limits.kinematics.is_steered() => CAR_ON_THE_WAY,
            End::Through => ON_THE_WAY,
            End::Blockage => AT_A_BLOCKAGE,
            End::Goal | End::Cusp if limits.kinematics.is_steered() => {
                [CAR_AT_A_STOP[0], precise.max(CAR_AT_A_STOP[1]), CAR_AT_A_STOP[2]]
            }
            End::Goal | End::Cusp => {
                [AT_A_STOP[0], precise.max(AT_A_STOP[1]), if turns_later { 0.0 } else { AT_A_STOP[2] }]
            }
        };
        let per_length = (USUAL_PRECISION / body.precision).powi(2);
        Self {
            point: route.line.end(),
            direction: Point::new(heading.cos(), heading.sin()),
            yaw: route.end_yaw,
            weights: [along * per_length, across * per_length, turn],
        }
    }
}
