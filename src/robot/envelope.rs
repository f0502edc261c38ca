//! Bounds on the velocity of every base between the ends of an [`Estimate`].
//!
//! At any moment a base obeys one of the commands that were sent between the shortest and the longest delay ago, times
//! one of the gains, or ignores it in its dead band. Along each axis the upper bound heads for the highest of those
//! targets, as the quickest base does where that is upwards and as the slowest does where it is downwards. No base's
//! velocity rises faster than that where the two meet, so none ever passes it. The lower bound is its mirror image.

use std::array::from_fn;

use super::limits::ramp;
use super::{Estimate, Kinematics};
use crate::geometry::{Interval, Point, Twist};

/// Coming to rest is not worked out for longer than this, in seconds.
pub(crate) const LONGEST_STOP: f64 = 120.0;
/// A step lasts until the commands in question change, within these bounds in seconds.
const STEPS: [f64; 2] = [0.01, 0.05];
/// Under this speed, in m/s and rad/s, what is left of a lag is one step.
const ROLLING_OUT: f64 = 0.05;

/// The velocities that a command may settle at, and the curvatures. One that does not drive may leave the steering be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    targets: [Interval; 3],
    curvature: Interval,
    holds_steering: bool,
}

impl Order {
    pub fn new(estimate: &Estimate, command: Twist) -> Self {
        let targets: [_; 3] = from_fn(|i| estimate.settled(i, command));
        let curvature = if command.vx == 0.0 { Interval::ZERO } else { targets[2] * command.vx.recip() };
        Self { targets, curvature, holds_steering: estimate.quick.settled(0, command) == 0.0 }
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self {
            targets: from_fn(|i| self.targets[i].hull(other.targets[i])),
            curvature: self.curvature.hull(other.curvature),
            holds_steering: self.holds_steering | other.holds_steering,
        }
    }
}

/// The body's mean velocity along each axis for some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub begins: f64,
    pub duration: f64,
    pub velocity: [Interval; 3],
    /// Where slow steering stands at its end, in 1/m.
    pub curvature: Interval,
}

/// All the bases at one moment.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub estimate: &'a Estimate,
    pub kinematics: Kinematics,
    pub time: f64,
    pub wheels: [Interval; 3],
    /// By how much the body outruns the fastest wheels on the weakest tyres.
    pub slide: Point,
    pub steering: Interval,
}

impl Bounds<'_> {
    /// The steering after `duration`. It may turn faster than its stated rate, but no slower.
    pub fn steered(&self, order: &Order, duration: f64) -> Interval {
        let Some((wheelbase, rate)) = self.kinematics.slow_steering() else { return Interval::ZERO };
        let lock = self.kinematics.turning_radius().recip();
        let targets = order.curvature.map(|curvature| curvature.clamp(-lock, lock));
        let slowest = |now: f64, target: f64| {
            let [now, target] = [now, target].map(|curvature| (wheelbase * curvature).atan());
            ramp(now, self.estimate.slow.lagged(2, now, target, duration), rate, rate, duration).tan() / wheelbase
        };
        let Interval { low, high } = self.steering;
        let reached = Interval { low: slowest(low, targets.low), high: slowest(high, targets.high) };
        targets.hull(if order.holds_steering { self.steering } else { reached })
    }

    #[inline]
    fn obey(&mut self, order: &Order, duration: f64) -> Step {
        let (Estimate { slow, quick, .. }, before) = (self.estimate, *self);
        let mut mean = [Interval::ZERO; 3];
        for (axis, (wheels, target)) in self.wheels.iter_mut().zip(order.targets).enumerate() {
            if *wheels != Interval::ZERO || target != Interval::ZERO {
                let next = self.estimate.follow(axis, *wheels, target, duration);
                // A base with a short lag may get to the step's end at once.
                mean[axis] = wheels.lerp(next, 0.5);
                mean[axis] = if quick.lag[axis] < duration { mean[axis].hull(next) } else { mean[axis] };
                *wheels = next;
            }
        }
        self.steering = before.steered(order, duration);
        for velocity in [&mut self.wheels, &mut mean] {
            if self.kinematics.slow_steering().is_some() {
                velocity[2] = velocity[0] * self.steering.hull(before.steering);
            } else if self.kinematics.is_steered() {
                let [at_most, at_least] = [velocity[0].furthest(), velocity[0].nearest(0.0)].map(|vx| {
                    let most = self.kinematics.most_turn_rate(vx);
                    velocity[2].map(|wz| wz.clamp(-most, most))
                });
                velocity[2] = at_most.hull(at_least);
            }
        }
        let [from, to] = [before.wheels, self.wheels].map(|wheels| Twist::from_axes(|i| wheels[i].furthest()));
        self.slide = slow.slide(before.slide, from, to, duration);
        let slide = (before.slide + self.slide) / 2.0;
        let creep = Interval::between(0.0, slow.sideslip * (from.vx - to.vx) / duration);
        let drift = Interval::between(slow.sideslip, quick.sideslip) * mean[0] * mean[2];
        let [x, y] = [slide.x, slide.y].map(|slide| Interval::between(0.0, slide));
        self.time += duration;
        let velocity = [mean[0] + x + creep, mean[1] + y - drift, mean[2]];
        Step { begins: before.time, duration, velocity, curvature: self.steering }
    }

    /// The last step after a command of zero, if only a slow lag is left.
    fn roll_out(&self) -> Option<Step> {
        let slow = &self.estimate.slow;
        let axis = |i: usize| if self.kinematics.slow_steering().is_some() { 0 } else { i };
        let is_lagging = |i: usize| {
            self.wheels[axis(i)].furthest().abs() <= ROLLING_OUT.min(slow.lag[axis(i)] * slow.deceleration[axis(i)])
        };
        let moving = (0..3).filter(|&i| self.wheels[i] != Interval::ZERO);
        let duration = moving.map(|i| slow.lag[axis(i)]).fold(1e-9, f64::max);
        ((0..3).all(is_lagging) && self.slide == Point::zeros()).then(|| {
            let velocity = from_fn(|i| self.wheels[i].hull(Interval::ZERO) * (slow.lag[axis(i)] / duration));
            Step { begins: self.time, duration, velocity, curvature: self.steering }
        })
    }
}

/// The velocities of all bases, step by step until the last is at rest.
#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    pub steps: Vec<Step>,
    /// Each with the times between which some base may be obeying it.
    orders: Vec<(Interval, Order)>,
}

impl Envelope {
    pub fn new() -> Self {
        Self { steps: Vec::with_capacity(1024), orders: Vec::with_capacity(1024) }
    }

    /// The first of `commands` is sent at `sent`. Each comes with how long it holds, and how much longer it may.
    pub(super) fn fill(
        &mut self,
        mut bounds: Bounds,
        mut sent: f64,
        commands: impl Iterator<Item = (Twist, f64, f64)>,
    ) -> bool {
        let (estimate, began, orders) = (bounds.estimate, bounds.time, &mut self.orders);
        let soonest = estimate.quick.delay.min(estimate.slow.delay);
        orders.clear();
        for (command, duration, late) in commands.chain([(Twist::ZERO, f64::INFINITY, 0.0)]) {
            let held = Interval { low: sent + soonest, high: sent + duration + late + estimate.slow.delay };
            orders.push((held, Order::new(estimate, command)));
            sent += duration;
        }
        self.steps.clear();
        let mut first = 0;
        while bounds.time - began < LONGEST_STOP {
            let now = bounds.time + 1e-6;
            first += orders[first..].iter().take_while(|(held, _)| held.high <= now).count();
            let ((held, oldest), newer) = (orders[first], &orders[first + 1..]);
            if let Some(last) = newer.is_empty().then(|| bounds.roll_out()).flatten() {
                self.steps.push(last);
                return true;
            }
            let next = newer.iter().map(|(held, _)| held.low).find(|&begins| begins > now).unwrap_or(held.high);
            let duration = (next.min(held.high) - bounds.time).clamp(STEPS[0], STEPS[1]);
            let begun = newer.iter().take_while(|(held, _)| held.low < bounds.time + duration - 1e-6);
            let order = begun.fold(oldest, |all, (_, order)| all.hull(*order));
            self.steps.push(bounds.obey(&order, duration));
        }
        false
    }

    /// The velocity in each step of the base that keeps to the outer bounds, or to the inner one along the axis `but`.
    pub fn outermost(&self, but: Option<usize>) -> impl Iterator<Item = (Twist, f64)> {
        let gone = |i: usize| self.steps.iter().map(|step| step.velocity[i].middle() * step.duration).sum::<f64>();
        let is_high: [bool; 3] = from_fn(|i| (gone(i) >= 0.0) != (but == Some(i)));
        let end = move |step: &Step, i: usize| if is_high[i] { step.velocity[i].high } else { step.velocity[i].low };
        self.steps.iter().map(move |step| (Twist::from_axes(|i| end(step, i)), step.duration))
    }
}
