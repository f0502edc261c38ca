//! The commands along one axis that are too small for the base to obey.

use crate::geometry::Twist;
use crate::robot::model::NOISE_DEVIATIONS;
use crate::robot::{BaseModel, Estimate};

/// No dead band is wider than this, in m/s and rad/s, or than this share of the top speed. A base that ignores more is
/// held by something.
const WIDEST: [f64; 3] = [0.15, 0.15, 0.4];
const WIDEST_SHARE: f64 = 0.3;
/// A mean command under this share of that tells nothing, since noise hides the answer.
const FAINTEST: f64 = 0.05;
/// A small command is judged after this long, in seconds, and twice the time that the base takes to follow.
const TRIAL: f64 = 0.4;
/// It was ignored if the base went less than the first share of the way, and obeyed if it went more than the second.
const IGNORED: f64 = 0.1;
const OBEYED: f64 = 0.5;
/// Until smaller commands have been obeyed, the guard allows for a dead band this wide, in m/s and rad/s.
const PRESUMED: [f64; 3] = [0.05, 0.05, 0.15];
/// Commands are raised to this many times the largest that was ignored.
const HEADROOM: f64 = 1.5;
/// What was ignored fades in this long, in seconds of driving, so that smaller commands are tried again.
const MEMORY: f64 = 600.0;

#[derive(Debug, Default)]
pub(super) struct DeadBand {
    ignored: f64,
    /// The least size of command that is known to be obeyed.
    obeyed: Option<f64>,
    /// For the present run of small commands of one sign, with any zeros between them: its time, the sum of their
    /// squares, the greatest, and the ways commanded and gone.
    time: f64,
    squares: f64,
    greatest: f64,
    commanded: f64,
    gone: f64,
    /// How far the base might have gone from its start without them.
    coasting: f64,
}

impl DeadBand {
    pub fn update(&mut self, base: &BaseModel, axis: usize, measured: Twist, elapsed: f64) {
        let (command, widest) = (base.last().axes()[axis], WIDEST[axis].min(WIDEST_SHARE * base.limits.high[axis]));
        if command.abs() > widest {
            self.ignored *= 1.0 - elapsed / MEMORY;
        }
        if command.abs() > widest || command * self.commanded < 0.0 || (command == 0.0 && self.time == 0.0) {
            *self = Self { ignored: self.ignored, obeyed: self.obeyed, ..Self::default() };
            return;
        } else if self.time == 0.0 {
            self.coasting = base.run_out().axes()[axis];
        }
        self.squares += command * command * elapsed;
        self.greatest = self.greatest.max(command.abs());
        self.time += elapsed;
        self.commanded += command * elapsed;
        self.gone += measured.axes()[axis] * elapsed;
        if self.time > TRIAL + 2.0 * base.planning_limits.delay {
            let usual = self.squares / self.commanded.abs();
            let ignored = match self.gone / self.commanded {
                _ if self.commanded.abs() < FAINTEST * widest * self.time => self.ignored,
                share if share.abs() < IGNORED => self.ignored.max(usual),
                share if share > OBEYED => self.ignored.min(usual / HEADROOM),
                _ => self.ignored,
            };
            let by_chance = NOISE_DEVIATIONS * base.estimate.noise[axis] * (elapsed * self.time).sqrt();
            let surely = self.gone * self.commanded.signum() - self.coasting - by_chance;
            let obeyed = (surely > 0.0).then_some(self.greatest);
            let obeyed = obeyed.into_iter().chain(self.obeyed).reduce(f64::min).filter(|&obeyed| obeyed > ignored);
            *self = Self { ignored, obeyed, ..Self::default() };
        }
    }

    /// The slowest base obeys any command, and so runs on furthest. The quickest to stop has the widest dead band.
    pub fn narrow(&self, estimate: &mut Estimate, axis: usize) {
        let Estimate { likely, slow, quick, least_command, .. } = estimate;
        let stated = likely.deadband[axis];
        (slow.deadband[axis], likely.deadband[axis]) = (0.0, stated.max(self.ignored));
        least_command[axis] = stated.max(HEADROOM * self.ignored);
        quick.deadband[axis] = least_command[axis].max(self.obeyed.unwrap_or(f64::INFINITY).min(PRESUMED[axis]));
    }
}
