//! Acceleration: r = the excess of a = 2 (v₁ − v₀) / (ΔT₀ + ΔT₁) over its limit, on each axis.
//! Smoothness: r = the angular acceleration as a share of its limit.
//!
//! A segment's velocity is that of its middle. The robot's own velocity and the one at the band's end count as
//! segments that take no time.

use super::penalty::excess;
use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;
use crate::planner::teb::solver::SPAN;

/// A base with no real limit is steadied as if it took this long to reach its top turn rate, in seconds.
const QUICKEST_TURN: f64 = 0.25;

#[inline(always)]
pub(super) fn add_between(problem: &Problem, before: &Segment, after: &Segment, sink: &mut impl Sink) {
    let rate = 2.0 / (before.dt + after.dt);
    for (axis, (from, to)) in before.velocity.iter().zip(&after.velocity).enumerate() {
        add(problem, before.first(), axis, [from.value, to.value], rate, sink, |acceleration| {
            let mut by = [0.0; SPAN];
            for i in 0..7 {
                by[i] -= from.by[i] * rate;
                by[i + 4] += to.by[i] * rate;
            }
            by[3] -= acceleration * rate / 2.0;
            by[7] -= acceleration * rate / 2.0;
            by
        });
    }
}

#[inline(always)]
pub(super) fn add_at_start(problem: &Problem, first: &Segment, sink: &mut impl Sink) {
    for (axis, start) in problem.context.velocity.axes().into_iter().enumerate() {
        add_at_edge(problem, first, axis, [start, first.velocity[axis].value], 1.0, sink);
    }
}

/// The band ends no faster than the route allows, and where that is at rest, with no turn either.
#[inline(always)]
pub(super) fn add_at_end(problem: &Problem, last: &Segment, sink: &mut impl Sink) {
    let speed = problem.context.route.end_speed;
    for (axis, velocity) in last.velocity.iter().enumerate() {
        if velocity.value.abs() > speed && (axis < 2 || speed == 0.0) {
            add_at_edge(problem, last, axis, [velocity.value, speed.copysign(velocity.value)], -1.0, sink);
        }
    }
}

/// `sign` is 1 if the segment's velocity is the later of the two, and -1 if it is the earlier.
#[inline(always)]
fn add_at_edge(
    problem: &Problem,
    segment: &Segment,
    axis: usize,
    velocities: [f64; 2],
    sign: f64,
    sink: &mut impl Sink,
) {
    let rate = 2.0 / segment.dt;
    add(problem, segment.first(), axis, velocities, rate, sink, |acceleration| {
        let mut by = segment.velocity[axis].scaled(sign * rate);
        by[3] -= acceleration * rate / 2.0;
        by
    });
}

#[inline(always)]
fn add<const N: usize>(
    problem: &Problem,
    first: usize,
    axis: usize,
    [from, to]: [f64; 2],
    rate: f64,
    sink: &mut impl Sink,
    derivatives: impl Fn(f64) -> [f64; N],
) {
    let (params, limits) = (problem.params, problem.context.limits);
    if axis == 1 && !limits.kinematics.is_holonomic() {
        return;
    }
    let acceleration = (to - from) * rate;
    let limit = if to.abs() < from.abs() { limits.deceleration[axis] } else { limits.acceleration[axis] };
    if let Some((residual, slope)) = excess(acceleration, limit, limit, params.penalty_epsilon) {
        let weight = [params.weight_acc_lim_x, params.weight_acc_lim_y, params.weight_acc_lim_theta][axis];
        sink.add(Term::Acceleration, first, weight, residual, derivatives(acceleration).map(|by| by * slope));
    }
    if axis == 2 {
        let scale = 1.0 / limits.acceleration[2].min(limits.top_turn_rate() / QUICKEST_TURN);
        sink.add(
            Term::Smoothness,
            first,
            params.weight_smoothness,
            acceleration * scale,
            derivatives(acceleration).map(|by| by * scale),
        );
    }
}
