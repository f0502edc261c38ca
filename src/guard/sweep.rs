//! The true footprint, swept along what each base of the interval does with a list of commands.
//!
//! No step is longer than the clearance that is known at its start, so nothing is stepped over. The exact clearance
//! is measured again only when the distance moved has used up what was known.

use super::braking::LONGEST_STOP;
use crate::behaviour::{Clearance, Hazard};
use crate::geometry::Twist;
use crate::robot::{BaseModel, Body, MOST_PREDICTIONS, Prediction};
use crate::world::{Overlap, TOUCHING, World};

/// The share of the margin that a robot which is stuck must still keep, however often it tries.
const REDUCED: f64 = 0.5;
/// It may use the rest while no point of it is faster than this, in m/s, or than its dead band forces it to be.
const CREEP: f64 = 0.1;
/// At speed the robot keeps further from occupied cells, by what it covers in this time, in seconds. One noisy beam can
/// bring an obstacle a cell nearer, and a fast robot has no time to answer that.
const SPEED_MARGIN: f64 = 0.02;
/// The clearance is measured exactly up to this much over what is needed, in metres.
const HEADROOM: f64 = 0.1;
/// Under this speed, in m/s, what is left of a lag is swept in one step.
const ROLLING_OUT: f64 = 0.05;
/// A creep is at least this many times the dead band, and a command for one aims at this share of it.
const OVER_DEAD_BAND: f64 = 1.1;
const UNDER_CREEP: f64 = 0.95;

/// What is known of the distance to one kind of hazard.
#[derive(Clone, Copy)]
struct ClearanceBound {
    hazard: Hazard,
    /// The true clearance is at least this.
    known: f64,
    /// At a creep, and at any speed. A robot that starts inside the margin may come no nearer than it is.
    needed: [f64; 2],
    /// The most that speed raises that to.
    most: f64,
    /// How fast the hazard itself may come nearer.
    speed: f64,
}

/// One base on its way.
#[derive(Clone, Copy)]
struct Run {
    base: Prediction,
    bounds: [ClearanceBound; 3],
    /// The furthest that any bound has been under its need, and which.
    worst: Option<(f64, Hazard)>,
}

pub(super) struct Sweep<'a> {
    pub base: &'a BaseModel,
    world: &'a World,
    body: &'a Body,
    clearance: Clearance,
    creep: f64,
    /// Each base at its start. The overlap takes the place of the bound on occupied cells while some are inside.
    starts: [Option<(Run, Option<Overlap<'a>>)>; MOST_PREDICTIONS],
}

impl<'a> Sweep<'a> {
    pub fn new(world: &'a World, body: &'a Body, base: &'a BaseModel, clearance: Clearance) -> Self {
        let slowest = [Twist::new(1e-6, 0.0, 0.0), Twist::new(0.0, 0.0, 1e-6)]
            .map(|least| base.planning_limits.past_deadband(least));
        let creep =
            CREEP.max(OVER_DEAD_BAND * slowest.iter().map(|least| least.point_speed(body.shape.reach())).sum::<f64>());
        let mut sweep = Self { base, world, body, clearance, creep, starts: Default::default() };
        sweep.starts = base.for_guard().map(|base| base.map(|base| sweep.start(base)));
        sweep
    }

    fn start(&self, base: Prediction) -> (Run, Option<Overlap<'a>>) {
        let margin = self.body.margin;
        let least = if self.clearance == Clearance::Reduced { REDUCED * margin } else { margin };
        let hazards =
            [(Hazard::Obstacle, 0.0), (Hazard::MovingObstacle, self.world.fastest_obstacle()), (Hazard::Edge, 0.0)];
        let mut bounds = hazards.map(|(hazard, speed)| {
            let known = self.measure(hazard, &base, margin + HEADROOM);
            ClearanceBound {
                hazard,
                known,
                needed: [least, margin].map(|needed| needed.min(known - 1e-9).max(TOUCHING)),
                most: if hazard == Hazard::Obstacle { known - 1e-9 } else { 0.0 },
                speed,
            }
        });
        let overlap = (self.clearance == Clearance::NoDeeper).then(|| {
            bounds[0].known = f64::INFINITY;
            Overlap::new(self.world, &self.body.shape, &base.pose, margin)
        });
        (Run { base, bounds, worst: None }, overlap)
    }

    fn measure(&self, hazard: Hazard, base: &Prediction, enough: f64) -> f64 {
        let (shape, frame) = (&self.body.shape, base.pose.frame());
        match hazard {
            Hazard::Obstacle => self.world.clearance(shape, &frame, enough),
            Hazard::MovingObstacle => self.world.guarded_clearance(shape, &frame, self.base.now(), base.time, enough),
            Hazard::Edge => self.world.depth(shape, &frame),
        }
    }

    /// `target` slowed to a creep, if that would let the robot come nearer.
    pub fn creeping(&self, target: Twist) -> Option<Twist> {
        let share = UNDER_CREEP * self.creep / target.point_speed(self.body.shape.reach());
        (self.clearance == Clearance::Reduced && share < 1.0).then(|| target.scaled(share))
    }

    /// Whether every base keeps clear while it obeys `commands`, one each period, and then comes to rest.
    ///
    /// For the slowest, the next cycle also comes a period late, so that the first command holds for two.
    pub fn check(&self, commands: &[Twist]) -> Result<(), Hazard> {
        self.starts.iter().flatten().enumerate().try_for_each(|(index, (run, overlap))| {
            let late = commands.first().filter(|_| index == 0);
            let worst = self.run(*run, overlap.as_ref(), late.into_iter().chain(commands).copied(), true);
            worst.map_or(Ok(()), |(_, hazard)| Err(hazard))
        })
    }

    /// Zero if every base keeps clear. Otherwise the missing clearances, and with contact the speeds of it as well.
    pub fn shortfall(&self, commands: impl Iterator<Item = Twist> + Clone) -> f64 {
        let each = self
            .starts
            .iter()
            .flatten()
            .filter_map(|(run, overlap)| self.run(*run, overlap.as_ref(), commands.clone(), false));
        each.map(|(shortfall, _)| shortfall).sum()
    }

    /// The worst shortfall of a run. If `strict`, it ends at the first.
    fn run(
        &self,
        mut run: Run,
        overlap: Option<&Overlap>,
        mut commands: impl Iterator<Item = Twist>,
        strict: bool,
    ) -> Option<(f64, Hazard)> {
        let ((count, step), began) = (run.base.response.steps(self.base.limits.period), run.base.time);
        let is_deeper = |run: &Run| overlap.is_some_and(|overlap| !overlap.allows(&run.base.pose));
        loop {
            let command = commands.next();
            let (velocity, lag) = (run.base.velocity(), run.base.response.lag);
            // The drift out of a bend is left out: it fades with the other axes, whatever the sideways lag is.
            let own = Twist { vy: run.base.wheels.vy + run.base.slide.y, ..velocity };
            let is_lagging = |i: usize| own.axes()[i].abs() <= lag[i] * run.base.response.deceleration[i];
            if command.is_none()
                && velocity.point_speed(self.body.shape.reach()) < ROLLING_OUT
                && (0..3).all(is_lagging)
            {
                let longest = lag.into_iter().fold(1e-9, f64::max);
                self.advance(&mut run, Twist::from_axes(|i| velocity.axes()[i] * lag[i] / longest), longest);
                return run.worst;
            }
            for _ in 0..count {
                let velocity = run.base.accelerate(command.unwrap_or_default(), &step);
                if !self.advance(&mut run, velocity, step.duration) || (strict && run.worst.is_some()) {
                    return run.worst;
                } else if is_deeper(&run) || run.base.time - began > LONGEST_STOP {
                    return Some((LONGEST_STOP, Hazard::Obstacle));
                }
            }
        }
    }

    /// Moves on at `velocity` for `duration`. False on contact.
    fn advance(&self, run: &mut Run, velocity: Twist, duration: f64) -> bool {
        let (speed, mut left) = (velocity.point_speed(self.body.shape.reach()), duration);
        while left > 0.0 {
            let step =
                run.bounds.iter().map(|bound| bound.known.max(TOUCHING) / (speed + bound.speed)).fold(left, f64::min);
            left -= step;
            run.base.coast(velocity, step);
            for bound in &mut run.bounds {
                let needed = bound.needed[usize::from(speed > self.creep)];
                let needed = (needed + SPEED_MARGIN * (speed - self.creep)).min(bound.most).max(needed);
                bound.known -= (speed + bound.speed) * step;
                if bound.known >= needed {
                    continue;
                }
                bound.known = self.measure(bound.hazard, &run.base, needed + HEADROOM);
                let touches = bound.known < TOUCHING;
                let shortfall = if touches { needed + 1.0 + speed } else { needed - bound.known };
                if shortfall > run.worst.map_or(0.0, |(worst, _)| worst) {
                    run.worst = Some((shortfall, bound.hazard));
                }
                if touches {
                    return false;
                }
            }
        }
        true
    }
}
