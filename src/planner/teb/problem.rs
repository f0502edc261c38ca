//! What a band is optimised for in one cycle.

use crate::geometry::{Point, wrap};
use crate::params::Teb;
use crate::route::{Context, End};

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

    /// How much finer the band is than with the usual `dt_ref` of 0.3 s.
    ///
    /// Residuals that are times or lengths shrink with the step, and those that are velocities do not. Scaling the
    /// former by this keeps the weights' balance, so that `dt_ref` changes the resolution and not the behaviour.
    #[inline(always)]
    pub fn fineness(&self) -> f64 {
        0.3 / self.params.dt_ref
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
        let Context { limits, route, pose, .. } = *context;
        let length = route.line.length();
        let heading = route.line.heading(length - 0.4, length).unwrap_or(pose.yaw);
        let precise = (20.0 * (0.25 / xy_tolerance).powi(2)).clamp(20.0, 300.0);
        let turns_later = !limits.is_omni() && wrap(route.end_yaw - route.yaw_for(heading)).abs() > 0.8;
        let weights = match route.end {
            End::Through if limits.is_car() => [100.0, 10.0, 1.0],
            End::Through => [100.0, 3.0, 0.1],
            End::Blockage => [100.0, 10.0, 0.1],
            End::Goal | End::Cusp if limits.is_car() => [300.0, precise.max(50.0), 20.0],
            End::Goal | End::Cusp => [300.0, precise, if turns_later { 0.0 } else { 2.0 }],
        };
        Self {
            point: route.line.end(),
            direction: Point::new(heading.cos(), heading.sin()),
            yaw: route.end_yaw,
            weights,
        }
    }
}
