//! The one model of how commands become motion. Prediction, the planners and the guard all ask it.

use super::envelope::{Bounds, Order};
use super::history::CommandHistory;
use super::{Envelope, Estimate, Input, Limits, Motion, Prediction, Response, Shaper};
use crate::geometry::{Interval, Point, Pose, Twist};
use crate::params::Robot;

/// After a silence this much longer than two periods, in seconds, the base is taken to obey no command of ours.
const SILENCE: f64 = 1.0;
/// The shares of the traction that planners may use along the way and across it. Together they stay inside its circle.
const TRACTION_ALONG: f64 = 0.7;
const TRACTION_ACROSS: f64 = 0.6;
/// A lagging base strays by lag² · cornering / 2 on entering a bend. Planners keep that under this share of its width.
const MOST_STRAYING: f64 = 0.18;
/// A base that turns by less than this share of its command, as a skid-steered one does, is told to turn faster.
const UNDERTURNS: f64 = 0.88;
/// Under a jerk limit, planners use the acceleration that builds up in this time along each axis, in seconds. It
/// takes twice as long to reverse, and steering weaves if that is slow. Braking, the second, is seldom reversed.
const BUILD_UP: [[f64; 3]; 2] = [[0.35; 3], [0.875, 0.875, 0.35]];
/// Planning begins this share of the time of easing ahead. With more the robot cuts corners.
const EASING_LEAD: f64 = 0.5;

/// The true velocity is within this many deviations of the measured one.
pub(super) const NOISE_DEVIATIONS: f64 = 3.0;

/// The base by one measurement.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measurement {
    pub time: f64,
    pub pose: Pose,
    pub wheels: Twist,
    /// By how much the body outruns the wheels.
    pub slip: Point,
    /// That of the wheels along x.
    pub acceleration: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct BaseModel {
    /// What no command may exceed.
    pub limits: Limits,
    /// What the base follows well, which the planners keep to.
    pub planning_limits: Limits,
    pub estimate: Estimate,
    pub(super) history: CommandHistory,
    now: f64,
    measured: Measurement,
    /// The wheels' velocity at that time by the commands alone. `None` until there has been a measurement.
    commanded: Option<Twist>,
    /// The curvatures that slow steering may have reached at that time, and the last that it was told, in 1/m.
    steering: Interval,
    curvature: f64,
    /// The robot's width with the guard's margin.
    width: f64,
}

impl BaseModel {
    /// The base that the parameters describe, at rest.
    pub fn new(robot: &Robot) -> Self {
        let (limits, estimate) = (Limits::new(robot), Estimate::exactly(Response::stated(robot)));
        Self {
            limits,
            planning_limits: limits,
            estimate,
            history: CommandHistory::new(),
            now: 0.0,
            measured: Measurement::default(),
            commanded: None,
            steering: Interval::ZERO,
            curvature: 0.0,
            width: width(robot),
        }
    }

    pub fn set_params(&mut self, robot: &Robot) {
        (self.limits, self.width) = (Limits::new(robot), width(robot));
        self.planning_limits = self.followed_well();
    }

    /// The last command, and when it was sent.
    pub fn last_sent(&self) -> Option<(f64, Twist)> {
        self.history.latest_first().next()
    }

    pub fn last(&self) -> Twist {
        self.last_sent().unwrap_or_default().1
    }

    /// The velocity that the base was last measured at.
    pub fn measured(&self) -> Twist {
        self.measured.wheels
    }

    /// Makes the commands that may follow the last.
    pub fn shaper(&self) -> Shaper<'_> {
        let before = self.history.latest_first().take(2).last().unwrap_or_default().1;
        Shaper { limits: &self.limits, before, last: self.last(), curvature: self.curvature }
    }

    /// What to aim for, within `limits`, so that the base comes to move at `target`.
    pub fn shape(&self, limits: &Limits, target: Twist) -> Twist {
        let shaper = self.shaper();
        let target = limits.limit_cornering(shaper.aim(), limits.kinematics.constrain(target));
        let target = shaper.wait_for_steering(Twist { wz: target.wz / self.turn_gain(), ..target });
        self.limits.limit_lead(limits.clamp(limits.past_deadband(target)), self.measured())
    }

    /// Whether the last command is too long ago to count at `time`, or lies after it.
    pub fn is_outdated(&self, time: f64) -> bool {
        self.last_sent().is_some_and(|(sent, _)| !(0.0..SILENCE + 2.0 * self.limits.period).contains(&(time - sent)))
    }

    pub fn forget_commands(&mut self) {
        self.history.clear();
        self.commanded = None;
    }

    #[cfg(feature = "ros")]
    pub fn withdraw_last(&mut self) {
        self.history.withdraw_last();
    }

    pub fn record(&mut self, time: f64, command: Twist) {
        self.history.push(time, command);
        self.curvature = command.curvature().unwrap_or(self.curvature);
    }

    pub(super) fn update(&mut self, now: f64, measured: Measurement, estimate: Estimate) {
        let elapsed = measured.time - self.measured.time;
        let commanded = self.commanded.filter(|_| elapsed.abs() < SILENCE + self.limits.period);
        self.commanded =
            Some(commanded.map_or(measured.wheels, |wheels| self.by_commands(wheels, &measured, estimate.likely)));
        if self.limits.kinematics.slow_steering().is_some() && elapsed > 0.0 {
            let held =
                self.history.between(self.measured.time - estimate.slow.delay, measured.time - estimate.quick.delay);
            let order = held.map(|(command, _)| Order::new(&estimate, command)).reduce(Order::hull);
            self.steering = order.map_or(self.steering, |order| self.bounds().steered(&order, elapsed));
        }
        (self.now, self.measured, self.estimate) = (now, measured, estimate);
        self.planning_limits = self.followed_well();
    }

    /// The velocity at the time of `next` by the commands alone, after it was `wheels` at the last measurement.
    fn by_commands(&self, wheels: Twist, next: &Measurement, likely: Response) -> Twist {
        // A twist that falls faster than the base can brake may have died. So the last one is carried on, and the strong
        // brakes that the fall suggests are not believed.
        let (was, is, braking) = (self.measured().axes(), next.wheels.axes(), self.limits.deceleration);
        let wheels = Twist::from_axes(|i| {
            let most = 2.0 * (braking[i] * (next.time - self.measured.time) + self.estimate.noise[i]);
            if was[i].abs() > wheels.axes()[i].abs().max(is[i].abs() + most) { was[i] } else { wheels.axes()[i] }
        });
        let deceleration = std::array::from_fn(|i| likely.deceleration[i].min(braking[i]));
        let mut obeying = Prediction { wheels, ..self.as_measured(Response { deceleration, ..likely }) };
        obeying.catch_up(&self.history, next.time);
        obeying.wheels
    }

    /// Takes `input` at its word, and learns nothing from it.
    pub fn believe(&mut self, input: &Input, robot: &Robot) {
        let measured = Measurement {
            time: input.measured_at(),
            pose: input.pose,
            wheels: input.velocity,
            ..Measurement::default()
        };
        self.commanded = None;
        self.update(input.time, measured, Estimate::exactly(Response::stated(robot)));
    }

    fn as_measured(&self, response: Response) -> Prediction {
        let Measurement { time, pose, wheels, slip, acceleration } = self.measured;
        let creep = Point::new(acceleration, wheels.vx * wheels.wz) * -response.sideslip;
        let slide = slip.zip_map(&creep, |slip, creep| slip - Interval::between(0.0, slip).nearest(creep));
        Prediction { response, time, pose, wheels, slide }
    }

    /// The robot as the planners start from it: where it will be when a command that is sent now takes effect, and with
    /// the velocity that the last command aims for. Easing an acceleration in and out counts as more lag.
    pub fn for_planning(&self) -> Motion {
        let (mut base, aim) = (self.as_measured(self.estimate.likely), self.shaper().aim());
        base.catch_up(&self.history, self.now + base.response.delay);
        // A base that steers by turning leads along its arc by the time that its turn takes.
        let axis = |i: usize| if self.limits.kinematics.is_holonomic() { i } else { 2 };
        let easing = Twist::from_axes(|i| self.last().axes()[i] * EASING_LEAD * self.planning_limits.easing(axis(i)));
        let velocity = Twist { wz: aim.wz * self.turn_gain(), ..aim };
        Motion { pose: base.lead().advanced(easing, 1.0), velocity, time: base.time + base.response.lag[0] }
    }

    /// The share of a commanded turn rate that the base gives, where that is worth making up for.
    pub fn turn_gain(&self) -> f64 {
        let gain = self.estimate.likely.gain[2];
        if gain < UNDERTURNS && !self.limits.kinematics.is_steered() { gain } else { 1.0 }
    }

    /// About how far the slowest base of the interval goes before it is at rest.
    pub fn longest_stop(&self) -> f64 {
        let (slow, limits) = (&self.estimate.slow, &self.planning_limits);
        let speed = self.last().speed().max(self.measured().speed()) + limits.acceleration[0] * limits.period;
        let braking = slow.deceleration[0].min(slow.traction).min(limits.deceleration[0]);
        speed * (slow.delay + slow.lag[0] + 2.0 * (limits.period + limits.easing(0)) + speed / (2.0 * braking))
    }

    /// How far along each axis the slowest base may yet go, if every command from now on is zero.
    pub fn run_out(&self) -> Twist {
        let (slow, wheels) = (&self.estimate.slow, self.bounds().wheels);
        Twist::from_axes(|i| {
            let (mut speed, mut waited, mut gone) = (wheels[i].furthest().abs(), 0.0, 0.0);
            for (command, duration) in self.history.between(self.measured.time - slow.delay, self.now) {
                (speed, waited) = (speed.max(slow.settled(i, command).abs()), waited + duration);
                gone = if command.axes()[i] == 0.0 { gone } else { speed * waited };
            }
            gone + speed * (slow.lag[i] + speed / (2.0 * slow.deceleration[i].min(slow.traction)))
        })
    }

    /// When the present cycle began.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// Where the base was last measured to be.
    pub fn pose(&self) -> Pose {
        self.measured.pose
    }

    /// The velocities lie between the measured one and the one by the commands alone, in case odometry is wrong.
    fn bounds(&self) -> Bounds<'_> {
        let (measured, commanded) = (self.measured().axes(), self.commanded.unwrap_or(self.measured()).axes());
        Bounds {
            estimate: &self.estimate,
            kinematics: self.limits.kinematics,
            time: self.measured.time,
            wheels: std::array::from_fn(|i| {
                let noise = (NOISE_DEVIATIONS * self.estimate.noise[i]).min(commanded[i].abs().max(measured[i].abs()));
                Interval::between(measured[i] - noise, measured[i] + noise).hull(Interval::at(commanded[i]))
            }),
            slide: self.as_measured(self.estimate.slow).slide,
            steering: self.steering,
        }
    }

    /// Fills `envelope` with all that a base of the interval may do, from the last measurement until it is at rest, if
    /// `commands` are sent from now on, one each period. Any cycle may come up to a period late. False if it never rests.
    pub fn envelope(&self, commands: impl Iterator<Item = Twist>, envelope: &mut Envelope) -> bool {
        let (since, period) = (self.measured.time - self.estimate.slow.delay, self.limits.period);
        let sent = self.history.between(since, self.now).map(|(command, duration)| (command, duration, 0.0));
        envelope.fill(self.bounds(), since, sent.chain(commands.map(|command| (command, period, period))))
    }

    /// The limits, lowered to what the likeliest base follows well.
    fn followed_well(&self) -> Limits {
        let (limits, base) = (&self.limits, &self.estimate.likely);
        let lowered = |stated: [f64; 3], real: [f64; 3], build_up: [f64; 3]| {
            let by_tyres = [TRACTION_ALONG * base.traction, TRACTION_ACROSS * base.traction, f64::INFINITY];
            std::array::from_fn(|i| stated[i].min(real[i]).min(by_tyres[i]).min(build_up[i] * limits.jerk[i]))
        };
        let by_lag = 2.0 * MOST_STRAYING * self.width / base.lag[0].max(base.lag[2]).powi(2);
        Limits {
            acceleration: lowered(limits.acceleration, base.acceleration, BUILD_UP[0]),
            deceleration: lowered(limits.deceleration, base.deceleration, BUILD_UP[1]),
            lateral: limits.lateral.min(TRACTION_ACROSS * base.traction).min(by_lag),
            deadband: std::array::from_fn(|i| limits.deadband[i].max(self.estimate.least_command[i])),
            delay: base.delay + base.lag[0],
            ..*limits
        }
    }
}

fn width(robot: &Robot) -> f64 {
    2.0 * (robot.shape().half_extents().y + robot.guard_margin)
}
