//! The guard's one entry.

use super::braking::{Braking, evasions, ways};
use super::sweep::Sweep;
use crate::behaviour::{Hazard, Move, Proposal, Ruling};
use crate::geometry::{Pose, Twist};
use crate::robot::{BaseModel, Body};
use crate::world::World;

/// Braking is tried from this many places along a sequence of commands.
const SEQUENCE_LENGTHS: usize = 10;
/// A refused command is tried again at these shares of the way from full braking to its speed.
const SLOWER: [f64; 2] = [0.5, 0.0];
/// The robot steers while it brakes only if that leaves no more than this share of the shortfall.
const WORTH_EVADING: f64 = 0.7;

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
            let sweep = Sweep::new(world, body, base, proposal.clearance);
            let ruling = self.rule(&sweep, proposal.motion);
            if matches!((ruling, proposal.motion), (Ruling::Refused(_), _) | (_, Move::Brake)) {
                self.keep_clearest_braking(&sweep);
            }
            ruling
        });
        let velocity = match self.stop.last() {
            Some(&next) => base.limits.approach(base.last(), next),
            None => base.shaper().next(base.planning_limits.brake_on_arc(base.last())),
        };
        Checked { velocity, ruling }
    }

    /// Notes that the command of the last check is sent, and gives it.
    pub fn release(&mut self, checked: Checked) -> Twist {
        self.stop.pop();
        checked.velocity
    }

    fn rule(&mut self, sweep: &Sweep, motion: Move) -> Ruling {
        let found = match motion {
            Move::Brake => Ok(()),
            Move::Towards(target, path) => return self.filter(sweep, target, path),
            Move::FirstOf(targets) => first_clear(targets, |&target| self.keep_if_clear(sweep, &[target], &[])),
            Move::Sequence(commands) => {
                let lasts = (0..commands.len()).step_by(commands.len().div_ceil(SEQUENCE_LENGTHS).max(1));
                first_clear(lasts, |last| self.keep_if_clear(sweep, &commands[..=last], &[]))
            }
        };
        found.map_or_else(Ruling::Refused, |()| Ruling::Passed)
    }

    /// Passes the command towards `target`, or one that is slower but steers the same.
    fn filter(&mut self, sweep: &Sweep, target: Twist, path: &[Pose]) -> Ruling {
        let (limits, last) = (&sweep.base.planning_limits, sweep.base.last());
        let Err(hazard) = self.keep_if_clear(sweep, &[target], path) else { return Ruling::Passed };
        let (wanted, slowest) = (limits.approach(last, target), limits.brake_on_arc(Twist { wz: 0.0, ..last }));
        let slower = SLOWER.map(|share| {
            let linear = slowest.lerp(wanted, share);
            let turning = if wanted.speed() > 0.0 { (linear.speed() / wanted.speed()).min(1.0) } else { share };
            Twist { wz: wanted.wz * turning, ..linear }
        });
        let mut commands = sweep.creeping(target).into_iter().chain(slower).map(|slower| limits.approach(last, slower));
        let passes = commands.any(|command| {
            command != Twist::ZERO && command != wanted && self.keep_if_clear(sweep, &[command], path).is_ok()
        });
        if passes { Ruling::Slowed(hazard) } else { Ruling::Refused(hazard) }
    }

    /// Keeps a command towards each of `targets`, and then the first way of braking with which all of that is clear.
    fn keep_if_clear(&mut self, sweep: &Sweep, targets: &[Twist], path: &[Pose]) -> Result<(), Hazard> {
        first_clear(ways(path), |braking| {
            let mut shaper = sweep.base.shaper();
            self.trial.clear();
            self.trial.extend(targets.iter().map(|&target| shaper.next(target)));
            braking.commands(sweep.base, shaper, &mut self.trial);
            #[cfg(test)]
            if self.disabled {
                return Ok(());
            }
            sweep.check(&self.trial)
        })?;
        self.keep_trial();
        Ok(())
    }

    /// The kept way to rest stays, unless the world or the base has changed so that another is clearer.
    fn keep_clearest_braking(&mut self, sweep: &Sweep) {
        if sweep.base.last() == Twist::ZERO && self.stop.len() <= 1 {
            return self.forget();
        }
        let mut best =
            if self.stop.is_empty() { f64::INFINITY } else { sweep.shortfall(self.stop.iter().rev().copied()) };
        for braking in ways(&[]).chain(evasions(&sweep.base.planning_limits, sweep.base.last())) {
            if best > 0.0 {
                self.trial.clear();
                braking.commands(sweep.base, sweep.base.shaper(), &mut self.trial);
                let shortfall = sweep.shortfall(self.trial.iter().copied());
                if shortfall < best * if matches!(braking, Braking::Steering(_)) { WORTH_EVADING } else { 1.0 } {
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
