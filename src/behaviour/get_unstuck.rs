//! Noticing that the robot is stuck, and driving a manoeuvre out of there.

use super::interface::Behaviour;
use super::manoeuvre::{Manoeuvre, Step};
use super::{Clearance, Effect, Outcome, Proposal, ReasonKind, dock, turn_on_spot};
use crate::geometry::Pose;
use crate::route::{Context, ProgressTimer, Stage};

/// After standing this long with every command refused, in seconds, the robot looks for a manoeuvre.
const STALL: f64 = 0.25;
/// After a search that found none, the next waits this long, in seconds, unless the robot has moved this far, in metres.
const RETRY: f64 = 2.0;
const ELSEWHERE: f64 = 0.3;
/// A robot that neither moves this far, in metres, nor turns this far, in radians, is getting nowhere.
const LEAST_MOVE: f64 = 0.08;
const LEAST_TURN: f64 = 0.25;
/// It is stuck once that has lasted this many seconds, and this many times what such a move and turn would take.
const GRACE: f64 = 1.0;
const SLOWNESS: f64 = 1.5;
/// A route shorter than this, in metres, gives a car nothing to steer along.
const NO_ROUTE: f64 = 0.01;

#[derive(Debug, Default)]
pub(super) struct GetUnstuck {
    manoeuvre: Option<Manoeuvre>,
    /// When and where a search last found no way, if the robot has not moved since.
    no_way: Option<(f64, Pose)>,
    stalled: f64,
    timer: ProgressTimer,
}

impl GetUnstuck {
    fn gets_nowhere(&mut self, context: &Context) -> bool {
        let (limits, least) = (context.limits, LEAST_MOVE * context.route.scale.grain);
        let needed = 2.0 * (least / limits.acceleration[0]).sqrt()
            + least / limits.top_speed(false)
            + limits.turn_time(LEAST_TURN);
        let idle = self.timer.update(&context.pose, limits.period, least, LEAST_TURN);
        self.stalled > STALL || (self.manoeuvre.is_none() && idle > GRACE + SLOWNESS * needed + 2.0 * limits.delay)
    }

    /// Begins a manoeuvre, unless a search has only just failed here.
    fn begin(&mut self, context: &Context) -> bool {
        let may = self.no_way.is_none_or(|(time, _)| context.time - time > RETRY);
        if may {
            (self.manoeuvre, self.stalled) = (Some(Manoeuvre::new()), 0.0);
        }
        may
    }

    fn go_on(&mut self, context: &Context) -> Option<Proposal<'static>> {
        Some(match self.manoeuvre.as_mut()?.step(context, &context.params.goal) {
            Step::Searching if self.no_way.is_some() => blocked(),
            Step::Searching => Proposal::brake(ReasonKind::Searching),
            Step::Drive(target) => {
                self.no_way = None;
                // A planner may have driven right up to the margin, and the way out may have to enter it.
                let proposal = Proposal::towards(target, ReasonKind::Manoeuvring).with(Effect::Recovering);
                Proposal { clearance: Clearance::Reduced, ..proposal }
            }
            Step::Done => {
                self.interrupt();
                return None;
            }
            Step::NoWay => {
                (self.manoeuvre, self.no_way) = (None, Some((context.time, context.pose)));
                blocked()
            }
        })
    }
}

fn blocked() -> Proposal<'static> {
    Proposal::brake(ReasonKind::Blocked).with(Effect::Blocked)
}

/// Whether neither a planner nor a turn on the spot can get the robot onto its route.
fn cannot_join_route(context: &Context) -> bool {
    let has_no_route =
        context.limits.kinematics.is_steered() && context.route.line.length() < NO_ROUTE * context.route.scale.grain;
    context.route.stage == Stage::Following
        && !context.route.is_tracked
        && (has_no_route || turn_on_spot::is_impossible(context))
        && dock::velocity(context).is_none()
}

impl Behaviour for GetUnstuck {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        self.no_way =
            self.no_way.filter(|(_, place)| place.distance(&context.pose) < ELSEWHERE * context.route.scale.size);
        if self.gets_nowhere(context) {
            self.begin(context);
        }
        self.go_on(context).or_else(|| {
            cannot_join_route(context)
                .then(|| if self.begin(context) { Proposal::brake(ReasonKind::Searching) } else { blocked() })
        })
    }

    fn review(&mut self, context: &Context, outcome: &Outcome, _: bool) {
        self.stalled = if outcome.is_stalled() { self.stalled + context.limits.period } else { 0.0 };
    }

    fn interrupt(&mut self) {
        (self.manoeuvre, self.timer) = (None, ProgressTimer::default());
    }

    fn reset(&mut self) {
        *self = Self::default();
    }

    fn is_trapped(&self) -> bool {
        self.no_way.is_some()
    }

    fn trajectory(&self) -> Option<Vec<Pose>> {
        self.manoeuvre.as_ref().map(Manoeuvre::trajectory)
    }
}
