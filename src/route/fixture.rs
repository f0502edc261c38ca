//! A context made to order, for the planners' tests and benchmarks.

use super::{Context, End, Request, Route};
use crate::geometry::{Point, Polyline};
use crate::params::Params;
use crate::robot::{Body, Limits, Motion};
use crate::world::World;

pub(crate) struct Fixture {
    pub params: Params,
    pub world: World,
    pub body: Body,
    pub route: Route,
    pub planned: (Motion, Limits),
}

impl Fixture {
    /// A robot at rest at the origin, on a route through `points` to a goal.
    pub fn new(params: &Params, occupied: impl Fn(f64, f64) -> bool, points: &[[f64; 2]]) -> Self {
        let (world, body) = (World::drawn(occupied), Body::new(params));
        let planned = (Motion::default(), Limits::new(&params.robot));
        let request = Request::new(params, &world, &body, (), &planned);
        let (mut corners, mut route) = (Polyline::default(), Route { end: End::Goal, ..Route::new() });
        corners.assign(points.iter().map(|&point| Point::from(point)));
        route.line.resample(&corners, request.mode.spacing);
        route.path.line.clone_from(&route.line);
        route.path.guide(&request, End::Goal, 0.0);
        route.profile.lay(&request, &route.path);
        Self { params: params.clone(), world, body, route, planned }
    }

    pub fn context(&self) -> Context<'_> {
        Context::new(&self.params, &self.world, &self.body, &self.route, &self.planned)
    }
}
