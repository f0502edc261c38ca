//! The true footprint, swept along what the base does with a list of commands.
//!
//! No step is longer than the clearance that is known at its start, so nothing is stepped over. The exact clearance
//! is measured again only when the distance moved has used up what was known.

use std::rc::Rc;

use super::braking::LONGEST_STOP;
use crate::behaviour::{Clearance, Hazard};
use crate::geometry::Twist;
use crate::robot::{BaseModel, Body, Limits, Motion};
use crate::world::{Overlap, TOUCHING, World};

/// The share of the margin that a robot which is stuck must still keep.
const REDUCED: f64 = 0.5;
/// Braking may begin this many seconds early or late. The clearance must cover the distance that this comes to.
const TIMING: f64 = 0.015;
/// The clearance is measured exactly up to this much over what is needed, in metres.
const HEADROOM: f64 = 0.1;

/// The robot in its world, at the moment when the next command takes effect.
#[derive(Clone, Copy)]
pub(super) struct SweepStart<'a> {
    pub world: &'a World,
    pub body: &'a Body,
    pub base: &'a BaseModel,
    pub clearance: Clearance,
}

/// What is known of the distance to one kind of hazard.
#[derive(Clone, Copy)]
struct ClearanceBound {
    hazard: Hazard,
    /// The true clearance is at least this.
    known: f64,
    needed: f64,
    /// How fast the hazard itself may come nearer.
    speed: f64,
}

#[derive(Clone)]
pub(super) struct Sweep<'a> {
    start: &'a SweepStart<'a>,
    motion: Motion,
    bounds: [ClearanceBound; 3],
    /// Takes the place of the bound on occupied cells, while some are inside the footprint.
    overlap: Option<Rc<Overlap<'a>>>,
    /// The furthest that any bound has been under its need, and which.
    worst: Option<(f64, Hazard)>,
}

impl SweepStart<'_> {
    fn margin(&self) -> f64 {
        self.body.margin * if self.clearance == Clearance::Reduced { REDUCED } else { 1.0 }
    }

    fn measure(&self, hazard: Hazard, motion: &Motion, enough: f64) -> f64 {
        let (shape, frame) = (&self.body.shape, motion.pose.frame());
        match hazard {
            Hazard::Obstacle => self.world.clearance(shape, &frame, enough),
            Hazard::MovingObstacle => self.world.obstacle_clearance(shape, &frame, motion.time, enough),
            Hazard::Edge => self.world.depth(shape, &frame),
        }
    }
}

impl<'a> Sweep<'a> {
    pub fn new(start: &'a SweepStart<'a>) -> Self {
        let margin = start.margin();
        let fastest = start.world.moving().iter().map(|obstacle| obstacle.velocity.norm()).fold(0.0, f64::max);
        let mut bounds =
            [(Hazard::Obstacle, 0.0), (Hazard::MovingObstacle, fastest), (Hazard::Edge, 0.0)].map(|(hazard, speed)| {
                let known = start.measure(hazard, &start.base.start, margin + HEADROOM);
                // A robot that is already inside the margin may give up a little more of it in order to get away.
                let needed =
                    if known >= margin { margin } else { (known - margin / 4.0).max(margin / 4.0).min(known - 1e-9) };
                ClearanceBound { hazard, known, needed: needed.max(TOUCHING), speed }
            });
        let overlap = (start.clearance == Clearance::NoDeeper).then(|| {
            bounds[0].known = f64::INFINITY;
            Rc::new(Overlap::new(start.world, &start.body.shape, &start.base.start.pose, margin))
        });
        Self { start, motion: start.base.start, bounds, overlap, worst: None }
    }

    pub fn limits(&self) -> &Limits {
        &self.start.base.limits
    }

    /// The same sweep with only a quarter of the margin from `hazard`.
    pub fn grazing(mut self, hazard: Hazard) -> Self {
        for bound in self.bounds.iter_mut().filter(|bound| bound.hazard == hazard) {
            bound.needed = bound.needed.min(self.start.margin() / 4.0).max(TOUCHING);
        }
        self
    }

    /// Whether the base keeps clear while it obeys `commands`, one each period, and then comes to rest.
    pub fn check(mut self, commands: impl Iterator<Item = Twist>) -> Result<(), Hazard> {
        self.run(commands, true);
        self.worst.map_or(Ok(()), |(_, hazard)| Err(hazard))
    }

    /// Zero if [`Self::check`] passes. Otherwise the missing clearance, and with contact the speed of it as well.
    pub fn shortfall(mut self, commands: impl Iterator<Item = Twist>) -> f64 {
        self.run(commands, false);
        self.worst.map_or(0.0, |(shortfall, _)| shortfall)
    }

    fn run(&mut self, mut commands: impl Iterator<Item = Twist>, strict: bool) {
        let (limits, start) = (&self.start.base.limits, self.start.base.start);
        let (count, step) = Motion::steps(limits.period);
        loop {
            let command = match commands.next() {
                Some(command) => command,
                None if self.motion.velocity == Twist::ZERO => return,
                None => Twist::ZERO,
            };
            for _ in 0..count {
                self.motion.accelerate(limits, command, step);
                if !self.advance(step) || (strict && self.worst.is_some()) {
                    return;
                }
                let is_deeper = self.overlap.as_ref().is_some_and(|overlap| !overlap.allows(&self.motion.pose));
                if is_deeper || self.motion.time - start.time > LONGEST_STOP {
                    return self.note(f64::MAX, Hazard::Obstacle);
                }
            }
        }
    }

    /// Moves on by `duration`. False on contact.
    fn advance(&mut self, duration: f64) -> bool {
        let reach = self.start.body.shape.reach();
        let speed = self.motion.velocity.point_speed(reach);
        let allowance = TIMING * (self.start.base.start.velocity.point_speed(reach) - speed).max(0.0);
        let mut left = duration;
        while left > 0.0 {
            let step =
                self.bounds.iter().map(|bound| bound.known.max(TOUCHING) / (speed + bound.speed)).fold(left, f64::min);
            left -= step;
            self.motion.coast(step);
            for i in 0..self.bounds.len() {
                let bound = &mut self.bounds[i];
                let needed = bound.needed + allowance;
                bound.known -= (speed + bound.speed) * step;
                if bound.known < needed {
                    bound.known = self.start.measure(bound.hazard, &self.motion, needed + HEADROOM);
                    let ClearanceBound { known, hazard, .. } = *bound;
                    if known < TOUCHING {
                        self.note(needed + 1.0 + speed, hazard);
                        return false;
                    } else if known < needed {
                        self.note(needed - known, hazard);
                    }
                }
            }
        }
        true
    }

    fn note(&mut self, shortfall: f64, hazard: Hazard) {
        if self.worst.is_none_or(|(worst, _)| shortfall > worst) {
            self.worst = Some((shortfall, hazard));
        }
    }
}
