//! Who steers in a cycle: the planner, or one of the simple behaviours that both planners share.

use super::{ReasonKind, close_range};
use crate::behaviour::manoeuvre::{Manoeuvre, Step};
use crate::geometry::{Pose, Twist};
use crate::params::{Params, PlannerKind};
use crate::planner::{Candidate, Planner, Verdict, selected};
use crate::route::ProgressTimer;
use crate::route::{Context, End};

/// After standing this long with every command refused, the robot looks for a manoeuvre. Seconds.
const STALL: f64 = 0.25;
/// After a search that found none, the next waits this long. Seconds.
const RETRY: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Author {
    Nobody,
    Planner,
    Manoeuvre,
    /// A simple behaviour, which aims for this velocity.
    Direct(Twist),
}

#[derive(Debug)]
pub(super) struct Pilot {
    planner: Box<dyn Planner>,
    author: Author,
    manoeuvre: Option<Manoeuvre>,
    /// When a search last found no way, if the robot has not moved since.
    no_way: Option<(f64, Pose)>,
    turning: bool,
    stalled: f64,
    timer: ProgressTimer,
}

impl Pilot {
    pub fn new(params: &Params) -> Self {
        Self {
            planner: selected(params),
            author: Author::Nobody,
            manoeuvre: None,
            no_way: None,
            turning: false,
            stalled: 0.0,
            timer: ProgressTimer::default(),
        }
    }

    /// Drops what was under way.
    pub fn forget(&mut self) {
        self.planner.reset();
        (self.manoeuvre, self.no_way, self.turning, self.stalled, self.timer) =
            (None, None, false, 0.0, ProgressTimer::default());
    }

    pub fn begin_cycle(&mut self) {
        self.author = Author::Nobody;
    }

    /// Whether no manoeuvre could be found from here.
    pub fn is_trapped(&self) -> bool {
        self.no_way.is_some()
    }

    /// Notes whether the guard or the planner left the robot standing in this cycle.
    pub fn note_stall(&mut self, stalled: bool, period: f64) {
        self.stalled = if stalled { self.stalled + period } else { 0.0 };
    }

    /// The velocity to aim for and why, or why there is none. `direct` is the wish of a behaviour outside.
    pub fn steer(
        &mut self,
        context: &Context,
        params: &Params,
        direct: Option<(Twist, ReasonKind)>,
    ) -> Result<(Twist, ReasonKind), ReasonKind> {
        self.no_way = self.no_way.filter(|(_, place)| place.distance(&context.pose) < 0.3);
        if let Some((Twist::ZERO, why)) = direct {
            self.manoeuvre = None;
            return Ok((Twist::ZERO, why));
        }
        if context.route.dodge.pace == 0.0 {
            (self.manoeuvre, self.timer) = (None, ProgressTimer::default());
            return Ok((Twist::ZERO, ReasonKind::GivingWay));
        }
        if self.is_stuck(context) {
            self.begin_manoeuvre(context);
        }
        if let Some(result) = self.manoeuvre(context, params) {
            return result;
        }
        let direct = match direct {
            None => self.close_range(context, params)?,
            wish => wish,
        };
        if let Some((target, why)) = direct {
            self.planner.reset();
            self.author = Author::Direct(target);
            return Ok((target, why));
        }
        self.author = Author::Planner;
        let target = self.planner.plan(context);
        Ok((target.ok_or(ReasonKind::NoTrajectory)?, purpose(context)))
    }

    fn is_stuck(&mut self, context: &Context) -> bool {
        let limits = context.limits;
        let (distance, angle) = (0.08, 0.25);
        let needed = 2.0 * (distance / limits.acceleration[0]).sqrt()
            + distance / limits.top_speed(false)
            + limits.turn_time(angle);
        let idle = self.timer.update(&context.pose, limits.period, distance, angle);
        self.stalled > STALL || (self.manoeuvre.is_none() && idle > 1.0 + 1.5 * needed + 2.0 * limits.delay)
    }

    fn begin_manoeuvre(&mut self, context: &Context) {
        if self.no_way.is_none_or(|(time, _)| context.time - time > RETRY) {
            (self.manoeuvre, self.turning, self.stalled) = (Some(Manoeuvre::new()), false, 0.0);
            self.planner.reset();
        }
    }

    fn manoeuvre(&mut self, context: &Context, params: &Params) -> Option<Result<(Twist, ReasonKind), ReasonKind>> {
        match self.manoeuvre.as_mut()?.step(context, &params.goal) {
            Step::Searching => Some(Err(ReasonKind::Searching)),
            Step::Drive(target) => {
                (self.author, self.no_way) = (Author::Manoeuvre, None);
                Some(Ok((target, ReasonKind::Manoeuvring)))
            }
            Step::Done => {
                (self.manoeuvre, self.timer) = (None, ProgressTimer::default());
                None
            }
            Step::NoWay => {
                (self.manoeuvre, self.no_way) = (None, Some((context.time, context.pose)));
                Some(Err(ReasonKind::Blocked))
            }
        }
    }

    /// The wish of a simple behaviour, if the route is too short for a planner or leads away from where the robot faces.
    fn close_range(&mut self, context: &Context, params: &Params) -> Result<Option<(Twist, ReasonKind)>, ReasonKind> {
        let Context { limits, route, .. } = *context;
        if let Some(target) = close_range::dock(context) {
            return Ok(Some((target, purpose(context))));
        }
        // TEB turns as it goes, so it is left all but the sharpest turns.
        let (begin, end) = if limits.is_car() {
            (1.3, 1.3)
        } else if params.robot.planner == PlannerKind::Teb {
            (1.7, 0.6)
        } else {
            (1.0, 0.35)
        };
        let turn = close_range::turn_to_route(context);
        self.turning = turn.abs() > if self.turning { end } else { begin };
        let has_no_room =
            || context.velocity.speed() == 0.0 && !close_range::can_turn(context, turn - end.copysign(turn));
        if limits.is_car() && (self.turning || route.line.length() < 0.01) || (self.turning && has_no_room()) {
            self.begin_manoeuvre(context);
            return Err(if self.manoeuvre.is_some() { ReasonKind::Searching } else { ReasonKind::Blocked });
        }
        Ok(self.turning.then(|| (Twist::new(0.0, 0.0, limits.closing(2, turn)), ReasonKind::TurningToPlan)))
    }

    /// The poses that braking may follow.
    pub fn braking_path(&self) -> &[Pose] {
        if self.author == Author::Planner { self.planner.braking_path() } else { &[] }
    }

    pub fn trajectory(&self, context: &Context, params: &Params) -> Vec<Pose> {
        match self.author {
            Author::Nobody => Vec::new(),
            Author::Planner => self.planner.trajectory(context),
            Author::Manoeuvre => self.manoeuvre.as_ref().map_or_else(Vec::new, Manoeuvre::trajectory),
            Author::Direct(target) => {
                (0..=4).map(|i| context.pose.advanced(context.limits.clamp(target), 0.1 * f64::from(i))).collect()
            }
        }
    }

    pub fn costs(&self, context: &Context) -> Vec<(&'static str, f64)> {
        match self.author {
            Author::Planner => self.planner.costs(context),
            _ => Vec::new(),
        }
    }

    pub fn candidates(&self, context: &Context, params: &Params) -> Vec<Candidate> {
        match self.author {
            Author::Nobody => Vec::new(),
            Author::Planner => self.planner.candidates(context),
            _ => vec![Candidate { poses: self.trajectory(context, params), cost: 0.0, verdict: Verdict::Chosen }],
        }
    }
}

/// What driving the route is for.
fn purpose(context: &Context) -> ReasonKind {
    match context.route {
        route if route.is_giving_way() => ReasonKind::GivingWay,
        route if route.end == End::Blockage => ReasonKind::ApproachingBlockage,
        route if route.detour => ReasonKind::GoingRound,
        route if route.reverse => ReasonKind::Reversing,
        _ => ReasonKind::Following,
    }
}
