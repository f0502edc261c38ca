//! The guard's one entry.

use super::braking::{Braking, ways};
use super::sweep::{Sweep, SweepStart};
use crate::behaviour::{Clearance, Hazard, Move, Proposal, Ruling};
use crate::geometry::{Pose, Twist};
use crate::robot::{BaseModel, Body};
use crate::world::World;

/// Braking is tried from this many places along a sequence of commands.
const SEQUENCE_LENGTHS: usize = 10;
/// A refused command is tried again at these shares of the way from full braking to its speed.
const SLOWER: [f64; 2] = [0.5, 0.0];

/// A command that the guard has passed, with a way to rest after it.
#[derive(Debug)]
#[must_use]
pub(crate) struct Checked {
    velocity: Twist,
    ruling: Ruling,
}

impl Checked {
    pub fn velocity(&self) -> Twist {
        self.velocity
    }

    pub fn ruling(&self) -> Ruling {
        self.ruling
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Guard {
    /// The commands that bring the robot to rest, the next one last.
    stop: Vec<Twist>,
    trial: Vec<Twist>,
    #[cfg(test)]
    pub disabled: bool,
}

impl Guard {
    pub fn new() -> Self {
        Self {
            stop: Vec::with_capacity(1024),
            trial: Vec::with_capacity(1024),
            #[cfg(test)]
            disabled: false,
        }
    }

    /// Drops the kept way to rest, which no longer follows from the last command.
    pub fn forget(&mut self) {
        self.stop.clear();
    }

    /// The command for `proposal`, or a slower one, or else the next that brakes. With no `view` of the world, the
    /// robot brakes in the way that was last found clear.
    pub fn check(&mut self, base: &BaseModel, view: Option<(&World, &Body)>, proposal: &Proposal) -> Checked {
        let ruling = view.map_or(Ruling::Passed, |(world, body)| {
            let start = SweepStart { world, body, base, clearance: proposal.clearance };
            let ruling = self.rule(&start, proposal.motion);
            if matches!((ruling, proposal.motion), (Ruling::Refused(_), _) | (_, Move::Brake)) {
                self.keep_clearest_braking(&SweepStart { clearance: Clearance::Margin, ..start });
            }
            ruling
        });
        let (limits, last) = (&base.limits, base.last());
        let next = self.stop.last().copied().unwrap_or_else(|| limits.brake_on_arc(last));
        Checked { velocity: limits.approach(last, next), ruling }
    }

    /// Notes that the command of the last check is sent, and gives it.
    pub fn release(&mut self, checked: Checked) -> Twist {
        self.stop.pop();
        checked.velocity
    }

    fn rule(&mut self, start: &SweepStart, motion: Move) -> Ruling {
        let (limits, last) = (&start.base.limits, start.base.last());
        let found = match motion {
            Move::Brake => Ok(()),
            Move::Towards(target, path) => return self.filter(start, limits.approach(last, target), path),
            Move::FirstOf(targets) => {
                let sweep = Sweep::new(start);
                first_clear(targets, |&target| self.keep_if_clear(&sweep, &[], limits.approach(last, target), &[]))
            }
            Move::Sequence(commands) => {
                let sweep = Sweep::new(start).grazing(Hazard::MovingObstacle);
                let counts = (0..commands.len()).step_by(commands.len().div_ceil(SEQUENCE_LENGTHS).max(1));
                first_clear(counts, |count| self.keep_if_clear(&sweep, &commands[..count], commands[count], &[]))
            }
        };
        found.map_or_else(Ruling::Refused, |()| Ruling::Passed)
    }

    /// Passes `wanted`, or a command that is slower but steers the same.
    fn filter(&mut self, start: &SweepStart, wanted: Twist, path: &[Pose]) -> Ruling {
        let (limits, last, sweep) = (&start.base.limits, start.base.last(), Sweep::new(start));
        let Err(hazard) = self.keep_if_clear(&sweep, &[], wanted, path) else { return Ruling::Passed };
        let slowest = limits.brake_on_arc(Twist { wz: 0.0, ..last });
        for share in SLOWER {
            let linear = slowest.lerp(wanted, share);
            let turning = if wanted.speed() > 0.0 { (linear.speed() / wanted.speed()).min(1.0) } else { share };
            let command = limits.approach(last, Twist { wz: wanted.wz * turning, ..linear });
            if command != Twist::ZERO && command != wanted && self.keep_if_clear(&sweep, &[], command, path).is_ok() {
                return Ruling::Slowed(hazard);
            }
        }
        Ruling::Refused(hazard)
    }

    /// Keeps `before`, then `command`, and then the first way of braking with which all of that is clear.
    fn keep_if_clear(&mut self, sweep: &Sweep, before: &[Twist], command: Twist, path: &[Pose]) -> Result<(), Hazard> {
        first_clear(ways(path), |braking| {
            braking.commands(sweep.limits(), command, &mut self.trial);
            self.trial.splice(..0, before.iter().copied());
            #[cfg(test)]
            if self.disabled {
                return Ok(());
            }
            sweep.clone().check(self.trial.iter().copied())
        })?;
        self.keep_trial();
        Ok(())
    }

    /// The kept way to rest stays, unless the world has changed so that another is clearer.
    fn keep_clearest_braking(&mut self, start: &SweepStart) {
        let (limits, last, sweep) = (&start.base.limits, start.base.last(), Sweep::new(start));
        if self.stop.is_empty() {
            Braking::OnArc.commands(limits, limits.brake_on_arc(last), &mut self.trial);
            self.keep_trial();
        }
        let mut best = sweep.clone().shortfall(self.stop.iter().rev().copied());
        for braking in ways(&[]) {
            if best > 0.0 {
                braking.commands(limits, braking.next(limits, last, 0.0), &mut self.trial);
                let shortfall = sweep.clone().shortfall(self.trial.iter().copied());
                if shortfall < best {
                    best = shortfall;
                    self.keep_trial();
                }
            }
        }
    }

    fn keep_trial(&mut self) {
        std::mem::swap(&mut self.stop, &mut self.trial);
        self.stop.reverse();
    }
}

/// Tries `options` until one is clear. If none is, the hazard is the last one's.
fn first_clear<T>(
    options: impl IntoIterator<Item = T>,
    mut check: impl FnMut(T) -> Result<(), Hazard>,
) -> Result<(), Hazard> {
    let mut hazard = Hazard::Obstacle;
    let is_clear = options.into_iter().any(|option| check(option).map_err(|found| hazard = found).is_ok());
    if is_clear { Ok(()) } else { Err(hazard) }
}
