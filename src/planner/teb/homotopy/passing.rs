//! The classes in space and time: a band for each of the route's ways past the moving obstacles.
//!
//! As in T-MPC++ (de Groot et al., 2024), a coarse search finds ways that differ in whom they pass on which side, each
//! is optimised by itself, and the results are compared. A way's pace is its band's speed limit, which is what keeps a
//! band that passes behind somebody from slipping through them.

use crate::geometry::{Polyline, left_of};
use crate::planner::teb::band::Band;
use crate::planner::teb::problem::Problem;
use crate::route::{Context, Crowd, Risk};

/// A band is looked at this often, s.
const STEP: f64 = 0.25;
/// A band that steps aside has via-points at these shares of its line, or it would cut straight to the end.
const GUIDES: [f64; 4] = [0.3, 0.4, 0.5, 0.6];
/// What one unit of a way's cost in the coarse search adds to its band's.
const WAY_COST: f64 = 1.0;

/// The first of the route's ways that `band` can be bent into.
pub(in crate::planner::teb) fn way_of(context: &Context, crowd: &Crowd, band: &Band) -> Option<usize> {
    let times = (1..=(band.duration().min(crowd.horizon) / STEP) as usize).map(|step| step as f64 * STEP);
    let mut risk = Risk::default();
    band.at(times.clone()).zip(times).for_each(|(pose, elapsed)| crowd.meet(&mut risk, &pose.frame(), elapsed));
    context.route.dodge.ways().position(|way| !way.sides.differs_from(risk.sides))
}

/// Calls `solve` with the problem of the route's way of this number: at its pace, and with its end.
pub(in crate::planner::teb) fn on_way<T>(problem: &Problem, way: usize, solve: impl FnOnce(&Problem) -> T) -> T {
    let (context, dodge) = (problem.context, &problem.context.route.dodge);
    let Some((way, full)) = dodge.ways().nth(way).zip(dodge.full) else { return solve(problem) };
    let [full, now] = [&full, context.limits].map(|limits| limits.top_speed(context.route.reverse));
    let limits = context.limits.slowed((way.pace * full / now).min(1.0));
    let mut anchor = problem.anchor;
    anchor.point += left_of(anchor.direction) * (way.sidestep - dodge.sidestep);
    let line = &context.route.line;
    let guides = GUIDES.map(|share| line.at(share * line.length()) + (anchor.point - problem.anchor.point));
    let via_points = if way.sidestep == 0.0 { problem.via_points } else { &guides };
    solve(&Problem { context: &Context { limits: &limits, ..*context }, via_points, anchor, ..*problem })
}

/// Makes `line` that of the route's way of this number.
pub(in crate::planner::teb) fn line_of(context: &Context, way: usize, line: &mut Polyline) {
    let dodge = &context.route.dodge;
    crate::route::shift(context, dodge.ways().nth(way).map_or(0.0, |way| way.sidestep - dodge.sidestep), line);
}

/// How much worse than the first the coarse search found this way, in the units of a band's cost.
pub(in crate::planner::teb) fn handicap(problem: &Problem, way: usize) -> f64 {
    let cost = |way| problem.context.route.dodge.ways().nth(way).map_or(0.0, |way| way.cost);
    WAY_COST * problem.params.weight_optimaltime * (cost(way) - cost(0))
}
