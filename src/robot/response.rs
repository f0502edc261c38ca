//! How a base turns commands into motion.

use super::Limits;
use super::history::CommandHistory;
use super::limits::ramp;
use crate::geometry::{Interval, Point, Pose, Twist};
use crate::params::Robot;

/// The longest step of a prediction, in seconds. Each is driven at its mean velocity, so it can be this long.
const STEP: f64 = 0.025;

/// One base. Arrays are indexed by axis: x, y, turn.
///
/// A command that is outside the dead band takes effect after the delay. The wheels close on it, times the gain, with
/// a first-order lag and within their limits. The body follows the wheels as far as the tyres allow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Response {
    pub delay: f64,
    pub lag: [f64; 3],
    pub acceleration: [f64; 3],
    pub deceleration: [f64; 3],
    pub gain: [f64; 3],
    pub deadband: [f64; 3],
    /// The most acceleration that the tyres pass on to the body, in any direction.
    pub traction: f64,
    /// Short of that, the tyres creep against the acceleration, at this speed for each m/s², in seconds. So the body
    /// drifts out of a bend, and outruns wheels that brake.
    pub sideslip: f64,
    pub turning_radius: f64,
}

impl Response {
    /// The base that the parameters describe.
    pub fn stated(robot: &Robot) -> Self {
        let Limits { delay, acceleration, deceleration, deadband, kinematics, .. } = Limits::new(robot);
        let (lag, traction) =
            ([robot.response_time; 3], if robot.max_traction > 0.0 { robot.max_traction } else { f64::INFINITY });
        Self {
            delay,
            lag,
            acceleration,
            deceleration,
            gain: [1.0; 3],
            deadband,
            traction,
            sideslip: 0.0,
            turning_radius: kinematics.turning_radius(),
        }
    }

    /// The velocity along `axis` at which the wheels settle under `command`.
    #[inline]
    pub fn settled(&self, axis: usize, command: Twist) -> f64 {
        let wanted = command.axes()[axis];
        if wanted.abs() < self.deadband[axis] { 0.0 } else { wanted * self.gain[axis] }
    }

    /// The wheels' velocity along `axis`, `duration` after it was `now`, on its way to `settled`.
    #[inline]
    pub(super) fn follow(&self, axis: usize, now: f64, settled: f64, duration: f64) -> f64 {
        let (aim, up, down) =
            (self.lagged(axis, now, settled, duration), self.acceleration[axis], self.deceleration[axis]);
        if now * aim < 0.0 && now.abs() < down * duration {
            return ramp(0.0, aim, up, down, duration - now.abs() / down);
        }
        ramp(now, aim, up, down, duration)
    }

    /// The same by the lag alone. The series of the exponential is exact enough for a step.
    #[inline]
    pub(super) fn lagged(&self, axis: usize, now: f64, settled: f64, duration: f64) -> f64 {
        if self.lag[axis] == 0.0 {
            return settled;
        }
        let x = duration / self.lag[axis];
        settled + (now - settled) / (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0))))
    }

    /// By how much the body outruns the wheels after they have gone `from` one velocity `to` another in `duration`.
    #[inline]
    pub(super) fn slide(&self, before: Point, from: Twist, to: Twist, duration: f64) -> Point {
        // The body would keep its momentum. The tyres bend that to the wheels' velocity as hard as they can.
        let (turn, body) = (to.wz * duration, Point::new(from.vx, from.vy) + before);
        let kept = body * (1.0 - turn * turn / 2.0) + Point::new(body.y, -body.x) * turn;
        let excess = kept - Point::new(to.vx, to.vy);
        let (most, squared) = (self.traction * duration, excess.norm_squared());
        if squared > most * most { excess * (1.0 - most / squared.sqrt()) } else { Point::zeros() }
    }
}

/// What is known of the base: the likeliest response, and the ends of the interval that the true one lies in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub likely: Response,
    /// The longest delay and lags with the weakest limits and tyres, and the opposite. The first also has the highest
    /// gain and the narrowest dead band.
    pub slow: Response,
    pub quick: Response,
    /// The least command that is worth sending, after smaller ones were ignored.
    pub least_command: [f64; 3],
    /// The standard deviation of the measured velocity.
    pub noise: [f64; 3],
    /// Whether odometry's twist and the change of pose disagree.
    pub doubts_twist: bool,
    /// How often the base has left the interval, which was then widened.
    pub surprises: u32,
}

impl Estimate {
    pub fn exactly(response: Response) -> Self {
        let least_command = response.deadband;
        Self {
            likely: response,
            slow: response,
            quick: response,
            least_command,
            noise: [0.0; 3],
            doubts_twist: false,
            surprises: 0,
        }
    }

    /// The velocities along `axis` at which some base settles under `command`.
    #[inline]
    pub fn settled(&self, axis: usize, command: Twist) -> Interval {
        let (wanted, Self { slow, quick, .. }) = (command.axes()[axis], self);
        let obeyed = Interval::between(slow.settled(axis, command), wanted * quick.gain[axis]);
        if wanted.abs() < slow.deadband[axis] { Interval::ZERO } else { obeyed }
            .hull(Interval::at(quick.settled(axis, command)))
    }

    /// The velocities along `axis` of all bases that had those of `now`, after heading for `targets` for `duration`.
    #[inline]
    pub(super) fn follow(&self, axis: usize, now: Interval, targets: Interval, duration: f64) -> Interval {
        let upper = |now: f64, target: f64| {
            if target > now { &self.quick } else { &self.slow }.follow(axis, now, target, duration)
        };
        Interval { low: -upper(-now.low, -targets.low), high: upper(now.high, targets.high) }
    }

    /// Each figure's name, and its likeliest value and interval in words.
    #[cfg(any(feature = "ros", test))]
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let row = |name, unit, of: fn(&Response) -> f64| {
            let words = |value: f64| if value.is_finite() { format!("{value:.3}") } else { "unlimited".into() };
            let (a, b) = (of(&self.slow), of(&self.quick));
            (name, format!("{} {unit} ({} to {})", words(of(&self.likely)), words(a.min(b)), words(a.max(b))))
        };
        vec![
            row("base delay", "s", |base| base.delay),
            row("base lag", "s", |base| base.lag[0]),
            row("base lag, turning", "s", |base| base.lag[2]),
            row("base acceleration", "m/s²", |base| base.acceleration[0]),
            row("base braking", "m/s²", |base| base.deceleration[0]),
            row("base acceleration, turning", "rad/s²", |base| base.acceleration[2]),
            row("base braking, turning", "rad/s²", |base| base.deceleration[2]),
            row("base gain", "of the command", |base| base.gain[0]),
            row("base gain, turning", "of the command", |base| base.gain[2]),
            row("base dead band", "m/s", |base| base.deadband[0]),
            row("base dead band, turning", "rad/s", |base| base.deadband[2]),
            row("base traction", "m/s²", |base| base.traction),
            row("base sideslip", "s", |base| base.sideslip),
            ("base surprises", self.surprises.to_string()),
            (
                "odometry twist",
                if self.doubts_twist { "disagrees with the pose" } else { "agrees with the pose" }.into(),
            ),
        ]
    }
}

/// One base at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Prediction {
    pub response: Response,
    pub time: f64,
    pub pose: Pose,
    pub wheels: Twist,
    /// By how much the body outruns the wheels, in the robot's frame.
    pub slide: Point,
}

impl Prediction {
    /// The body's velocity.
    #[inline]
    pub fn velocity(&self) -> Twist {
        let Twist { vx, vy, wz } = self.wheels;
        Twist::new(vx + self.slide.x, vy + self.slide.y - self.response.sideslip * vx * wz, wz)
    }

    /// Moves on by one step of `duration`, obeying `command`.
    fn obey(&mut self, command: Twist, duration: f64) {
        let (base, before, from) = (&self.response, self.velocity(), self.wheels);
        self.wheels = Twist::from_axes(|i| base.follow(i, from.axes()[i], base.settled(i, command), duration));
        if base.turning_radius > 0.0 {
            let most = self.wheels.vx.abs() / base.turning_radius;
            self.wheels.wz = self.wheels.wz.clamp(-most, most);
        }
        self.slide = base.slide(self.slide, from, self.wheels, duration);
        let (mean, creep) = (before.lerp(self.velocity(), 0.5), base.sideslip * (from.vx - self.wheels.vx) / duration);
        self.pose = self.pose.advanced(Twist { vx: mean.vx + creep, ..mean }, duration);
    }

    /// Moves on to `time`, obeying the commands that were sent.
    pub(super) fn catch_up(&mut self, history: &CommandHistory, time: f64) {
        for (command, duration) in history.between(self.time - self.response.delay, time - self.response.delay) {
            let count = (duration / STEP - 1e-6).ceil().max(1.0);
            (0..count as usize).for_each(|_| self.obey(command, duration / count));
        }
        self.time = time;
    }

    /// The pose that it will have drifted to when the lag has run out, if it is told to stop at once.
    ///
    /// Under a first-order lag this pose moves with the command itself. Planning from it makes steering lead the lag.
    /// A car turns for as long as it rolls. Tyres that creep are a further lag of the position, and none of the heading.
    pub fn lead(&self) -> Pose {
        let (velocity, Response { lag, turning_radius, sideslip, .. }) = (self.velocity().axes(), self.response);
        let rolled = Twist::from_axes(|i| velocity[i] * lag[if turning_radius > 0.0 { 0 } else { i }]);
        self.pose.advanced(rolled, 1.0).advanced(Twist::new(velocity[0], 0.0, 0.0), sideslip)
    }
}
