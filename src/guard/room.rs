//! Whether there is room for all that the bases may do with a list of commands.
//!
//! The whole tube keeps the margin. Where that fails at a creep it may use half of it, as long as the base that runs on
//! furthest does not. Without that slack, a robot that had crept up to its margin could not be shown to leave again.

use super::fields::trips_field;
use super::tube::{Section, Tube};
use super::unseen::enters_unseen;
use crate::behaviour::{Clearance, Hazard};
use crate::geometry::{Pose, Spread, Twist};
use crate::robot::{BaseModel, Body, Envelope, LONGEST_STOP};
use crate::world::{Overlap, Sweep, TOUCHING, World};

/// The share of the margin that a robot which is stuck must still keep, however often it tries.
const REDUCED: f64 = 0.5;
/// A robot creeps while no point of it is faster than this, in m/s, or than its dead band forces it to be.
const CREEP: f64 = 0.1;
/// At speed the robot keeps further from occupied cells, by what it covers in this time, in seconds. One noisy beam can
/// bring an obstacle a cell nearer, and a fast robot has no time to answer that.
const SPEED_MARGIN: f64 = 0.02;
/// A section with more headings than this either way, in radians, is looked at in halves.
const WIDEST_TURN: f64 = 0.15;
const HAZARDS: [Hazard; 3] = [Hazard::Obstacle, Hazard::MovingObstacle, Hazard::Edge];

/// By how much a clearance is missed, and from what. Contact counts for a metre and more.
type Shortfall = Option<(f64, Hazard)>;

pub(super) struct Room<'a> {
    pub base: &'a BaseModel,
    world: &'a World,
    body: &'a Body,
    /// The clearance from each of the [`HAZARDS`] now. A robot that is inside the margin may come no nearer than it is.
    now: [f64; 3],
    /// What the base that runs on furthest keeps from occupied cells, at a creep and at any speed.
    margins: [f64; 2],
    /// It takes the place of the clearance from occupied cells while some are inside the footprint.
    overlap: Option<Overlap<'a>>,
}

impl<'a> Room<'a> {
    pub fn new(world: &'a World, body: &'a Body, base: &'a BaseModel, clearance: Clearance) -> Self {
        let (shape, pose, frame) = (&body.shape, base.pose(), base.pose().frame());
        let enough = 2.0 * body.margin + SPEED_MARGIN * base.last().point_speed(shape.reach());
        let now = [
            world.clearance(shape, &frame, enough),
            world.guarded_clearance(shape, &Spread::at(pose), [base.now(); 2], enough),
            world.depth(shape, &frame),
        ];
        // The slack of the tube is never taken from `min_clearance`.
        let floor = body.min_clearance + REDUCED * body.min_clearance.min(body.precision / 2.0);
        let least = if clearance == Clearance::Reduced { REDUCED * body.margin } else { body.margin };
        let margins = [least, body.margin].map(|margin| margin.max(floor).min(now[0] - 1e-9).max(TOUCHING));
        let overlap = (clearance == Clearance::NoDeeper).then(|| Overlap::new(world, shape, &pose, body.margin));
        Self { base, world, body, now, margins, overlap }
    }

    /// The speed of the outline's fastest point on the base with the highest gain.
    pub fn speed(&self, command: Twist) -> f64 {
        self.body.shape.top_speed(Twist::from_axes(|i| command.axes()[i] * self.base.estimate.slow.gain[i]))
    }

    /// `target`, slowed to a speed at which it may come nearer to `hazard`.
    pub fn creeping(&self, target: Twist, hazard: Hazard) -> Twist {
        let most = if hazard == Hazard::Unseen { self.body.max_vel_unseen } else { CREEP };
        let speed = self.speed(target);
        if speed <= most { target } else { self.base.planning_limits.past_deadband(target.scaled(most / speed)) }
    }

    fn creeps(&self, target: Twist, hazard: Hazard) -> bool {
        self.speed(target) <= self.speed(self.creeping(target, hazard)) + 1e-9
    }

    /// Whether every base keeps clear while it obeys `commands`, which head for `targets`, and then comes to rest.
    pub fn check(&self, targets: &[Twist], commands: &[Twist], scratch: &mut (Envelope, Tube)) -> Result<(), Hazard> {
        if let Some((_, hazard)) = self.worst(commands.iter().copied(), scratch, true) {
            return Err(hazard);
        }
        if trips_field(self.world, self.body, self.base, commands, &scratch.0) {
            return Err(Hazard::Field);
        }
        let looks =
            self.world.sight.ages.is_some() && !targets.iter().all(|&target| self.creeps(target, Hazard::Unseen));
        let enters = looks && enters_unseen(self.world, self.body, self.base.pose(), scratch.0.outermost(None));
        if enters { Err(Hazard::Unseen) } else { Ok(()) }
    }

    /// Zero if every base keeps clear. Otherwise the missing clearances, and with contact the speeds of it as well.
    pub fn shortfall(&self, commands: impl Iterator<Item = Twist> + Clone, scratch: &mut (Envelope, Tube)) -> f64 {
        self.worst(commands, scratch, false).map_or(0.0, |(shortfall, _)| shortfall)
    }

    /// If `strict`, it ends at the first shortfall.
    fn worst(
        &self,
        commands: impl Iterator<Item = Twist> + Clone,
        (envelope, tube): &mut (Envelope, Tube),
        strict: bool,
    ) -> Shortfall {
        if !self.base.envelope(commands.clone(), envelope) {
            return Some((LONGEST_STOP, Hazard::Obstacle));
        }
        tube.fill(self.base, envelope);
        let creeps = commands.clone().all(|command| self.creeps(command, Hazard::Obstacle));
        let speed_at = |time: f64| {
            let steps = envelope.steps.iter().filter(|step| step.begins + step.duration >= time);
            let velocities = steps.map(|step| Twist::from_axes(|i| step.velocity[i].furthest()));
            velocities.map(|velocity| velocity.point_speed(self.body.shape.reach())).fold(0.0, f64::max)
        };
        let needed: [f64; 3] = std::array::from_fn(|i| {
            let Body { margin, min_clearance, .. } = *self.body;
            let slack = REDUCED * if i == 0 { self.margins[0] } else { margin.min(self.now[i]) };
            let slack = slack.max(min_clearance.min(self.now[i] - 2.0 * TOUCHING)).max(TOUCHING);
            if creeps || self.now[i] < margin + TOUCHING { slack } else { margin }
        });
        let roomy = self.margin_at(speed_at(f64::MIN), creeps).max(needed[0]);
        let (mut worst, mut is_roomy): (Shortfall, _) = (None, self.overlap.is_none());
        for section in tube.sections(2.0 * self.body.precision) {
            for (i, hazard) in HAZARDS.into_iter().enumerate().skip(usize::from(self.overlap.is_some())) {
                let enough = if i == 0 && is_roomy { roomy } else { needed[i] };
                let clearance = self.least_clearance(hazard, &section, &section.poses, enough);
                is_roomy &= i > 0 || clearance >= roomy;
                let contact = if clearance < TOUCHING { 1.0 + speed_at(section.time.low) } else { 0.0 };
                let shortfall = needed[i] - clearance.max(0.0) + contact;
                if shortfall > worst.map_or(0.0, |(worst, _)| worst) {
                    worst = Some((shortfall, hazard));
                }
            }
            if strict && worst.is_some() {
                return worst;
            }
        }
        // A robot in contact has no room for a tube, so its corners stand for it.
        let corners =
            if self.overlap.is_some() { &[None, Some(0), Some(2)][..] } else { &[None][..usize::from(!is_roomy)] };
        let missed: f64 = corners.iter().map(|&but| self.sweep(envelope.outermost(but), creeps, strict)).sum();
        let (shortfall, hazard) = worst.unwrap_or((0.0, Hazard::Obstacle));
        (shortfall + missed > 0.0).then_some((shortfall + missed, hazard))
    }

    /// A bound under the clearance from `hazard` of all the `poses` of `section`, up to `enough`.
    fn least_clearance(&self, hazard: Hazard, section: &Section, poses: &Spread, enough: f64) -> f64 {
        let (shape, world, radius) = (&self.body.shape, self.world, poses.radius(&self.body.shape));
        let is_wide = poses.turn > WIDEST_TURN && shape.reach() > 0.0;
        let frame = poses.pose.frame();
        let least = match hazard {
            Hazard::Obstacle if is_wide => world.field.least_distance(frame.origin) - shape.outer_radius() - radius,
            Hazard::Obstacle => world.least_clearance(shape, poses, &frame, enough),
            Hazard::Edge => world.depth(shape, &frame) - radius,
            _ => world.guarded_clearance(shape, poses, [self.base.now(), section.time.high], enough),
        };
        if least >= enough || !is_wide {
            return least;
        }
        poses.halves().iter().fold(enough, |least, half| least.min(self.least_clearance(hazard, section, half, least)))
    }

    /// What the base that runs on furthest keeps from occupied cells at `speed`.
    fn margin_at(&self, speed: f64, creeps: bool) -> f64 {
        let margin = self.margins[usize::from(!creeps)];
        (margin + SPEED_MARGIN * (speed - CREEP)).min(self.now[0] - 1e-9).max(margin)
    }

    /// By how much one base misses that at these velocities, each of which holds for some time.
    fn sweep(&self, steps: impl Iterator<Item = (Twist, f64)>, creeps: bool, strict: bool) -> f64 {
        let (shape, mut worst) = (&self.body.shape, 0.0_f64);
        let mut sweep = Sweep::new(shape, self.base.pose(), self.margins[0] / 2.0);
        for (velocity, duration) in steps {
            let speed = velocity.point_speed(shape.reach());
            let needed = self.margin_at(speed, creeps);
            let room = |pose: &Pose, _| {
                let clearance = match &self.overlap {
                    Some(overlap) => f64::from(overlap.allows(pose)) * needed,
                    None => self.world.clearance(shape, &pose.frame(), needed + self.body.precision),
                };
                worst = worst.max(if clearance < TOUCHING { 1.0 + speed } else { needed - clearance });
                if clearance < TOUCHING || strict { clearance - needed } else { (clearance - needed).max(0.0) }
            };
            if !sweep.advance(velocity, duration, 0.0, room) {
                break;
            }
        }
        worst
    }
}
