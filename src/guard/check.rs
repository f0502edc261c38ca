//! The guard's one entry.

use super::braking::{Braking, evasions, ways};
use super::room::Room;
use super::tube::Tube;
use crate::behaviour::{Hazard, Move, Proposal, Ruling};
use crate::geometry::{Pose, Twist};
use crate::robot::{BaseModel, Body, Envelope};
use crate::world::World;

/// Braking is tried from this many places along a sequence of commands.
const SEQUENCE_LENGTHS: usize = 10;
/// A refused command is tried again at these shares of the way from full braking to its speed: at speed, and where
/// full braking is rest.
const SLOWER: [[f64; 2]; 2] = [[0.5, 0.0], [0.5, 0.125]];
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
    scratch: (Envelope, Tube),
    #[cfg(test)]
    pub disabled: bool,
}

impl Guard {
    pub fn new() -> Self {
        Self {
            stop: Vec::with_capacity(1024),
            trial: Vec::with_capacity(1024),
            scratch: (Envelope::new(), Tube::new()),
            #[cfg(test)]
            disabled: false,
        }
    }

    /// The kept way to rest.
    #[cfg(test)]
    pub fn kept(&self) -> impl Iterator<Item = Twist> {
        self.stop.iter().rev().copied()
    }

    /// Drops the kept way to rest, which no longer follows from the last command.
    pub fn forget(&mut self) {
        self.stop.clear();
    }

    /// The command for `proposal`, or a slower one, or else the next that brakes. With no `view` of the world, the
    /// robot brakes in the way that was last found clear.
    pub fn check(&mut self, base: &BaseModel, view: Option<(&World, &Body)>, proposal: &Proposal) -> Checked {
        let ruling = view.map_or(Ruling::Passed, |(world, body)| {
            let room = Room::new(world, body, base, proposal.clearance);
            let ruling = self.rule(&room, proposal.motion);
            if matches!((ruling, proposal.motion), (Ruling::Refused(_), _) | (_, Move::Brake)) {
                self.keep_clearest_braking(&room);
            }
            ruling
        });
        let velocity = match self.stop.last() {
            Some(&next) => base.limits.approach(base.last(), next),
            None => base.shaper().next(base.planning_limits.brake_on_arc(base.shaper().aim())),
        };
        Checked { velocity, ruling }
    }

    /// Notes that the command of the last check is sent, and gives it.
    pub fn release(&mut self, checked: Checked) -> Twist {
        self.stop.pop();
        checked.velocity
    }

    fn rule(&mut self, room: &Room, motion: Move) -> Ruling {
        let found = match motion {
            Move::Brake => Ok(()),
            Move::Towards(target, path) => return self.filter(room, target, path),
            Move::FirstOf(targets) => first_clear(targets, |&target| match self.keep_if_clear(room, &[target], &[]) {
                Err(Hazard::Unseen) if room.creeping(target, Hazard::Unseen) != Twist::ZERO => {
                    self.keep_if_clear(room, &[room.creeping(target, Hazard::Unseen)], &[])
                }
                found => found,
            }),
            Move::Sequence(commands) => {
                let lasts = (0..commands.len()).step_by(commands.len().div_ceil(SEQUENCE_LENGTHS).max(1));
                first_clear(lasts, |last| self.keep_if_clear(room, &commands[..=last], &[]))
            }
        };
        found.map_or_else(Ruling::Refused, |()| Ruling::Passed)
    }

    /// Passes the command towards `target`, or one that is slower but steers the same.
    fn filter(&mut self, room: &Room, target: Twist, path: &[Pose]) -> Ruling {
        let (limits, last) = (&room.base.planning_limits, room.base.shaper().aim());
        let (wanted, slowest) = (limits.approach(last, target), limits.brake_on_arc(Twist { wz: 0.0, ..last }));
        let Err(hazard) = self.keep_if_clear(room, &[wanted], path) else { return Ruling::Passed };
        let [halved, braked] = SLOWER[usize::from(slowest.speed() == 0.0 && last.wz == 0.0)].map(|share| {
            let linear = slowest.lerp(wanted, share);
            let turning = if wanted.speed() > 0.0 { (linear.speed() / wanted.speed()).min(1.0) } else { share };
            // At speed the turn rate goes on towards its target, or a robot that is held back would steer late.
            let wz = if slowest.speed() > 0.0 { target.wz } else { wanted.wz };
            limits.approach(last, Twist { wz: wz * turning, ..linear })
        });
        // A creep may enter unseen space and use more of the margin, so nothing slower is tried before it.
        let creep = room.creeping(wanted, hazard);
        let is_near = hazard == Hazard::Unseen || limits.approach(last, creep) == creep;
        // What the base ignores gets it nowhere, and takes room all the same, in case it does not.
        let mut slower = [halved, if is_near { creep } else { Twist::ZERO }, braked].map(|command| {
            let axes = limits.obeyed(command).axes();
            let is_dropped = |i: usize| axes[i].abs() < limits.deadband[i] && slowest.speed() <= limits.deadband[0];
            Twist::from_axes(|i| if is_dropped(i) { 0.0 } else { axes[i] })
        });
        slower.sort_unstable_by(|a, b| room.speed(*b).total_cmp(&room.speed(*a)));
        let passes = slower.into_iter().any(|command| {
            command != Twist::ZERO && command != wanted && self.keep_if_clear(room, &[command], path).is_ok()
        });
        if passes { Ruling::Slowed(hazard) } else { Ruling::Refused(hazard) }
    }

    /// Keeps a command towards each of `targets`, and then the first way of braking with which all of that is clear.
    fn keep_if_clear(&mut self, room: &Room, targets: &[Twist], path: &[Pose]) -> Result<(), Hazard> {
        first_clear(ways(path), |braking| {
            let mut shaper = room.base.shaper();
            self.trial.clear();
            self.trial.extend(targets.iter().map(|&target| shaper.next(target)));
            braking.commands(room.base, shaper, &mut self.trial);
            #[cfg(test)]
            if self.disabled {
                return Ok(());
            }
            room.check(targets, &self.trial, &mut self.scratch)
        })?;
        self.keep_trial();
        Ok(())
    }

    /// The kept way to rest stays, unless the world or the base has changed so that another is clearer.
    fn keep_clearest_braking(&mut self, room: &Room) {
        if room.base.last() == Twist::ZERO && self.stop.len() <= 1 {
            return self.forget();
        }
        let kept = self.stop.iter().rev().copied();
        let mut best = if self.stop.is_empty() { f64::INFINITY } else { room.shortfall(kept, &mut self.scratch) };
        for braking in ways(&[]).chain(evasions(&room.base.planning_limits, room.base.last())) {
            if best > 0.0 {
                self.trial.clear();
                braking.commands(room.base, room.base.shaper(), &mut self.trial);
                let shortfall = room.shortfall(self.trial.iter().copied(), &mut self.scratch);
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

/// Tries `options` until one is clear. If none is, the hazard is the last one's, unless unseen space was all that kept one.
fn first_clear<T>(
    options: impl IntoIterator<Item = T>,
    mut check: impl FnMut(T) -> Result<(), Hazard>,
) -> Result<(), Hazard> {
    let mut hazard = Hazard::Obstacle;
    let mut note = |found| hazard = if hazard == Hazard::Unseen { hazard } else { found };
    let is_clear = options.into_iter().any(|option| check(option).map_err(&mut note).is_ok());
    if is_clear { Ok(()) } else { Err(hazard) }
}
