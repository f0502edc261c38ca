//! The one model of how commands become motion. Prediction, the planners and the guard all ask it.

use super::history::CommandHistory;
use super::{Estimate, Input, Limits, Motion, Prediction, Response, Shaper};
use crate::geometry::{Point, Pose, Twist};
use crate::params::Robot;

/// The most predictions that the guard is given.
pub(crate) const MOST_PREDICTIONS: usize = 5;
/// The ends of the interval stop far apart while the weakest plausible brakes are under this share of the likeliest.
const UNSURE_BRAKING: f64 = 0.75;
/// After a silence this much longer than two periods, in seconds, the base is taken to obey no command of ours.
const SILENCE: f64 = 1.0;
/// The commanded and the measured velocity count as one while they are this near, in m/s and rad/s.
const SAME_VELOCITY: [f64; 3] = [0.04, 0.04, 0.08];
/// The shares of the traction that planners may use along the way and across it. Together they stay inside its circle.
const TRACTION_ALONG: f64 = 0.7;
const TRACTION_ACROSS: f64 = 0.6;
/// A lagging base strays by lag² · cornering / 2 on entering a bend. Planners keep that under this, in metres.
const MOST_STRAYING: f64 = 0.06;
/// A base that turns by less than this share of its command, as a skid-steered one does, is told to turn faster.
const UNDERTURNS: f64 = 0.88;
/// Under a jerk limit, planners use the acceleration that builds up in this time, in seconds.
const BUILD_UP: f64 = 0.35;

/// The base by one measurement.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Measurement {
    pub time: f64,
    pub pose: Pose,
    pub wheels: Twist,
    /// By how much the body outruns the wheels.
    pub slip: Point,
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
}

impl BaseModel {
    /// The base that the parameters describe, at rest.
    pub fn new(robot: &Robot) -> Self {
        let (limits, estimate) = (Limits::new(robot), Estimate::exactly(Response::stated(robot)));
        let (history, measured) = (CommandHistory::new(), Measurement::default());
        Self { limits, planning_limits: limits, estimate, history, now: 0.0, measured, commanded: None }
    }

    pub fn set_params(&mut self, robot: &Robot) {
        self.limits = Limits::new(robot);
        self.planning_limits = planning_limits(&self.limits, &self.estimate);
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
        Shaper { limits: &self.limits, before, last: self.last() }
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
    }

    pub(super) fn update(&mut self, now: f64, measured: Measurement, estimate: Estimate) {
        let elapsed = measured.time - self.measured.time;
        self.commanded = Some(self.commanded.filter(|_| elapsed.abs() < SILENCE + self.limits.period).map_or(
            measured.wheels,
            |wheels| {
                let mut obeying = Prediction { wheels, ..self.as_measured(estimate.likely) };
                obeying.catch_up(&self.history, measured.time);
                obeying.wheels
            },
        ));
        (self.now, self.measured, self.estimate) = (now, measured, estimate);
        self.planning_limits = planning_limits(&self.limits, &estimate);
    }

    /// Takes `input` at its word, and learns nothing from it.
    pub fn believe(&mut self, input: &Input, robot: &Robot) {
        let measured =
            Measurement { time: input.measured_at(), pose: input.pose, wheels: input.velocity, slip: Point::zeros() };
        self.commanded = None;
        self.update(input.time, measured, Estimate::exactly(Response::stated(robot)));
    }

    fn as_measured(&self, response: Response) -> Prediction {
        let Measurement { time, pose, wheels, slip } = self.measured;
        let drift = Point::new(0.0, -response.sideslip * wheels.vx * wheels.wz);
        let slide = if slip == Point::zeros() { slip } else { slip - drift };
        Prediction { response, time, pose, wheels, slide }
    }

    /// `base` at the moment when a command that is sent now takes effect.
    fn predicted(&self, mut base: Prediction) -> Prediction {
        base.catch_up(&self.history, self.now + base.response.delay);
        base
    }

    /// The robot as the planners start from it, with the last command as its velocity.
    pub fn for_planning(&self) -> Motion {
        let base = self.predicted(self.as_measured(self.estimate.likely));
        let velocity = Twist { wz: self.last().wz * self.turn_gain(), ..self.last() };
        Motion { pose: base.lead(), velocity, time: base.time + base.response.lag[0] }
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
        speed * (slow.delay + slow.lag[0] + 2.0 * limits.period + speed / (2.0 * braking))
    }

    /// When the present cycle began.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// The bases that a command must be safe for, each at the moment when it takes effect there.
    ///
    /// They are the slowest; the quickest; one that is slow to stop but quick to turn, and so cuts furthest into a
    /// bend; and the slowest again at the commanded velocity, in case the measurement is wrong. While little is known of
    /// the brakes there is also one half way, since a robot that turns as it stops may swing into what both ends miss.
    pub fn for_guard(&self) -> [Option<Prediction>; MOST_PREDICTIONS] {
        let Estimate { slow, likely, quick, .. } = self.estimate;
        let mut half_way = likely;
        half_way.deceleration[0] = (slow.deceleration[0] * likely.deceleration[0]).sqrt();
        let mut cutting = Response { traction: quick.traction, sideslip: quick.sideslip, ..slow };
        (cutting.lag[2], cutting.acceleration[2], cutting.deceleration[2]) =
            (quick.lag[2], quick.acceleration[2], quick.deceleration[2]);
        let differs =
            |wheels: &Twist| (0..3).any(|i| (wheels.axes()[i] - self.measured().axes()[i]).abs() > SAME_VELOCITY[i]);
        let bases = [
            Some(self.as_measured(slow)),
            Some(self.as_measured(quick)),
            (cutting != slow && cutting != quick).then(|| self.as_measured(cutting)),
            self.commanded.filter(differs).map(|wheels| Prediction { wheels, ..self.as_measured(slow) }),
            (slow.deceleration[0] < UNSURE_BRAKING * likely.deceleration[0]).then(|| self.as_measured(half_way)),
        ];
        bases.map(|base| base.map(|base| self.predicted(base)))
    }
}

/// `limits`, lowered to what a base of this `estimate` follows well.
fn planning_limits(limits: &Limits, estimate: &Estimate) -> Limits {
    let base = &estimate.likely;
    let lowered = |stated: [f64; 3], real: [f64; 3]| {
        let by_tyres = [TRACTION_ALONG * base.traction, TRACTION_ACROSS * base.traction, f64::INFINITY];
        let by_jerk = limits.jerk.map(|jerk| BUILD_UP * jerk);
        std::array::from_fn(|i| stated[i].min(real[i]).min(by_tyres[i]).min(by_jerk[i]))
    };
    Limits {
        acceleration: lowered(limits.acceleration, base.acceleration),
        deceleration: lowered(limits.deceleration, base.deceleration),
        lateral: limits
            .lateral
            .min(TRACTION_ACROSS * base.traction)
            .min(2.0 * MOST_STRAYING / base.lag[0].max(base.lag[2]).powi(2)),
        deadband: std::array::from_fn(|i| limits.deadband[i].max(estimate.quick.deadband[i])),
        delay: base.delay + base.lag[0],
        ..*limits
    }
}
