//! A sample's exact arc, checked against the obstacles.

use crate::geometry::{Disc, Frame, Pose, Twist};
use crate::params::Dwa;
use crate::route::{Context, Risk};
use crate::world::Sweep;

/// The most poses at which a part of one rollout is checked. The guard does not rely on them.
const MOST_STEPS: f64 = 200.0;
/// `clearance_cap` and `safe_distance` where they are not set: a share of the robot's size, and how much of its
/// precision more than the guard's margin.
const USUAL_CAP: f64 = 0.7;
const USUAL_SPARE: f64 = 0.2;
/// Among moving obstacles, poses are checked as often as if the robot drove this fast, in m/s: about a walker's speed.
const WALKING: f64 = 1.0;
/// What the clearance term loses for a sample that leads where the robot could not get out again.
const WEDGED: f64 = 10.0;
/// The way out of a place leads towards the point this many precisions further along the route.
const WAY_OUT: f64 = 8.0;

pub(super) struct Rollouts<'a> {
    context: &'a Context<'a>,
    params: &'a Dwa,
    start: Frame,
    stride: f64,
    /// The largest of the body's discs, if it has several.
    largest: Option<Disc>,
    /// The safe distance, or less for a robot that is nearer than that already.
    safe: f64,
    cap: f64,
    /// The clearance from which more makes no difference.
    enough: f64,
}

impl<'a> Rollouts<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let params = &context.params.dwa;
        let (start, stride) = (context.pose.frame(), context.body.stride());
        let body = context.body;
        let safe =
            if params.safe_distance < 0.0 { body.margin + USUAL_SPARE * body.precision } else { params.safe_distance };
        let cap = if params.clearance_cap < 0.0 { USUAL_CAP * body.size } else { params.clearance_cap.max(1e-3) };
        let discs = body.discs.all();
        let largest = discs.iter().copied().max_by(|a, b| a.radius.total_cmp(&b.radius)).filter(|_| discs.len() > 1);
        let mut rollouts = Self { context, params, start, stride, largest, safe, cap, enough: cap.max(safe) };
        rollouts.safe = safe.min(rollouts.clearance(&start, 0.0) - 1e-4);
        rollouts
    }

    /// How long `sample` is rolled out: `sim_time`, but not past the route's end and at least until it can stop.
    pub fn horizon(&self, sample: Twist) -> f64 {
        self.params
            .sim_time
            .min(self.context.route.line.length() / sample.speed())
            .max(self.context.limits.stopping_time(sample))
    }

    /// The clearance term less the risk among moving obstacles, or `None` if the sample is not admissible: v ≤ √(2·d·a)
    /// must hold on each axis.
    ///
    /// It may give up once it is sure that the term is under `floor`, and then returns some value that is.
    pub fn run(&self, sample: Twist, floor: f64) -> Option<f64> {
        let Context { world, body, route, .. } = *self.context;
        // One disc has no less clearance than all. That rules most samples out, for a fraction of the look-ups.
        if let Some(disc) = self.largest.filter(|_| floor > 0.0) {
            let of_disc = |frame: &Frame, _, _| (world.field.distance(frame.to_world(disc.centre)) - disc.radius, 0.0);
            let most = self.roll_out(sample, floor, of_disc)?;
            if most < floor {
                return Some(most);
            }
        }
        let mut risk = Risk::default();
        self.roll_out(sample, floor, |frame, time, is_at_rest| {
            let before = risk.total;
            route.avoidance.crowd.meet(world, &body.shape, &mut risk, frame, time);
            let wedged = if is_at_rest && self.is_wedged(frame) { WEDGED } else { 0.0 };
            (self.clearance(frame, time), risk.total - before + wedged)
        })
    }

    /// `measure` gives the clearance at a frame and a time, and what else the term loses there. It is told whether the
    /// robot would come to rest there.
    #[inline(always)]
    fn roll_out(
        &self,
        sample: Twist,
        floor: f64,
        mut measure: impl FnMut(&Frame, f64, bool) -> (f64, f64),
    ) -> Option<f64> {
        let (stop, horizon) = (self.context.limits.stopping_time(sample), self.horizon(sample));
        let mut speed = sample.point_speed(self.context.body.shape.reach());
        if !self.context.world.moving().is_empty() {
            speed = speed.max(WALKING);
        }
        let (mut frame, mut time, mut value, per_cap) = (self.start, 0.0, 1.0, self.cap.recip());
        for (duration, must_be_free) in [(stop, true), (horizon - stop, false)] {
            let count = (duration * speed / self.stride).ceil().clamp(1.0, MOST_STEPS);
            let (step, lasts, share) = (sample.arc(duration / count), duration / count, duration / count / horizon);
            for left in (0..count as usize).rev() {
                frame = Frame { origin: frame.to_world(step.origin), ahead: frame.rotate(step.ahead) };
                let (clearance, loss) = measure(&frame, time + lasts, must_be_free && left == 0);
                if clearance < self.safe {
                    return (!must_be_free).then_some(value - (horizon - time) / horizon);
                }
                time += lasts;
                value -= loss + (1.0 - clearance * per_cap).clamp(0.0, 1.0) * share;
                if value < floor {
                    return Some(value);
                }
            }
        }
        Some(value)
    }

    /// Whether a robot that cannot reverse, at rest at `frame`, could neither turn towards its route nor drive on.
    fn is_wedged(&self, frame: &Frame) -> bool {
        let Context { world, body, limits, route, .. } = *self.context;
        let has_room = world.field.distance(frame.origin) > body.shape.outer_radius() + self.safe.max(body.margin);
        if has_room || limits.can_reverse() || limits.kinematics.is_steered() {
            return false;
        }
        let (length, way_out) = (route.line.length(), WAY_OUT * body.precision);
        let station = route.line.nearest(frame.origin, 0.0, length).0 + way_out;
        let pose = Pose::at(frame.origin, frame.ahead.y.atan2(frame.ahead.x));
        let is_free = |motions: &[Twist]| {
            let mut sweep = Sweep::new(&body.shape, pose, self.stride / 2.0);
            let room = |pose: &Pose, _| body.discs.clearance(world, &pose.frame(), body.size) - self.safe;
            motions.iter().all(|&twist| sweep.advance(twist, 1.0, 0.0, room))
        };
        let turn = pose.bearing(route.line.at(station));
        station < length
            && !is_free(&[Twist::new(way_out, 0.0, 2.0 * turn)])
            && !is_free(&[Twist::new(0.0, 0.0, turn), Twist::new(way_out / 2.0, 0.0, 0.0)])
    }

    #[inline]
    fn clearance(&self, frame: &Frame, elapsed: f64) -> f64 {
        let Context { world, body, .. } = *self.context;
        let enough = self.enough;
        let from_obstacles = world.obstacle_clearance(&body.shape, frame, self.context.obstacle_time(elapsed), enough);
        body.discs.clearance(world, frame, enough).min(from_obstacles)
    }
}
