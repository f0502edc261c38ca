//! The true footprint, swept along what the base does with a list of commands.
//!
//! No step is longer than the clearance that is known at its start, so nothing is stepped over. The exact clearance
//! is measured again only when the distance moved has used up what was known.

use super::Hazard;
use super::guard::LONGEST_STOP;
use crate::geometry::Twist;
use crate::robot::{Body, Limits, Motion};
use crate::world::World;

/// A clearance under this, in metres, counts as contact.
pub(super) const TOUCHING: f64 = 1e-3;
/// Braking may begin this many seconds early or late. The clearance must cover the distance that this comes to.
const TIMING: f64 = 0.015;
/// The clearance is measured exactly up to this much over what is needed, in metres.
const HEADROOM: f64 = 0.1;

/// The robot in its world, at the moment when the next command takes effect.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub start: Motion,
    /// The clearance to keep.
    pub margin: f64,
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
    scene: &'a Scene<'a>,
    motion: Motion,
    gauges: [ClearanceBound; 3],
    /// The furthest that any gauge has been under its need, and which.
    worst: Option<(f64, Hazard)>,
}

impl<'a> Scene<'a> {
    pub fn new(world: &'a World, body: &'a Body, limits: &'a Limits, start: Motion) -> Self {
        Self { world, body, limits, start, margin: body.margin }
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
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let margin = scene.margin;
        let fastest = scene.world.moving().iter().map(|obstacle| obstacle.velocity.norm()).fold(0.0, f64::max);
        let gauges =
            [(Hazard::Obstacle, 0.0), (Hazard::MovingObstacle, fastest), (Hazard::Edge, 0.0)].map(|(hazard, speed)| {
                let known = scene.measure(hazard, &scene.start, margin + HEADROOM);
                // A robot that is already inside the margin may give up a little more of it in order to get away.
                let needed =
                    if known >= margin { margin } else { (known - margin / 4.0).max(margin / 4.0).min(known - 1e-9) };
                ClearanceBound { hazard, known, needed: needed.max(TOUCHING), speed }
            });
        Self { scene, motion: scene.start, gauges, worst: None }
    }

    /// The same sweep with no regard for `hazard`, which the caller checks in another way.
    pub fn ignoring(mut self, hazard: Hazard) -> Self {
        self.gauges.iter_mut().filter(|gauge| gauge.hazard == hazard).for_each(|gauge| gauge.known = f64::INFINITY);
        self
    }

    /// The same sweep with only a quarter of the margin from `hazard`.
    pub fn grazing(mut self, hazard: Hazard) -> Self {
        for gauge in self.gauges.iter_mut().filter(|gauge| gauge.hazard == hazard) {
            gauge.needed = gauge.needed.min(self.scene.margin / 4.0).max(TOUCHING);
        }
        self
    }

    /// Whether the base keeps clear while it obeys `commands`, one each period, and then comes to rest.
    pub fn check(mut self, commands: impl Iterator<Item = Twist>) -> Result<(), Hazard> {
        self.run(commands, true, |_| true);
        self.worst.map_or(Ok(()), |(_, hazard)| Err(hazard))
    }

    /// As [`Self::check`], where `holds` must also be true of each step.
    pub fn check_with(mut self, commands: impl Iterator<Item = Twist>, holds: impl FnMut(&Motion) -> bool) -> bool {
        self.run(commands, true, holds);
        self.worst.is_none()
    }

    /// Zero if [`Self::check`] passes. Otherwise the missing clearance, and with contact the speed of it as well.
    pub fn shortfall(mut self, commands: impl Iterator<Item = Twist>) -> f64 {
        self.run(commands, false, |_| true);
        self.worst.map_or(0.0, |(shortfall, _)| shortfall)
    }

    fn run(&mut self, mut commands: impl Iterator<Item = Twist>, strict: bool, mut holds: impl FnMut(&Motion) -> bool) {
        let Scene { limits, start, .. } = *self.scene;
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
                if !holds(&self.motion) || self.motion.time - start.time > LONGEST_STOP {
                    return self.note(f64::MAX, Hazard::Obstacle);
                }
            }
        }
    }

    /// Moves on by `duration`. False on contact.
    fn advance(&mut self, duration: f64) -> bool {
        let reach = self.scene.body.shape.reach();
        let speed = self.motion.velocity.point_speed(reach);
        let allowance = TIMING * (self.scene.start.velocity.point_speed(reach) - speed).max(0.0);
        let mut left = duration;
        while left > 0.0 {
            let step =
                self.gauges.iter().map(|gauge| gauge.known.max(TOUCHING) / (speed + gauge.speed)).fold(left, f64::min);
            left -= step;
            self.motion.coast(step);
            for i in 0..self.gauges.len() {
                let gauge = &mut self.gauges[i];
                let needed = gauge.needed + allowance;
                gauge.known -= (speed + gauge.speed) * step;
                if gauge.known < needed {
                    gauge.known = self.scene.measure(gauge.hazard, &self.motion, needed + HEADROOM);
                    let ClearanceBound { known, hazard, .. } = *gauge;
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
