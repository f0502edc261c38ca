//! The one check that every command passes.
//!
//! A command passes if the base, having obeyed it for one period, can still brake to rest with its true footprint
//! clear of occupied cells, predicted obstacles and the costmap's edge. The braking commands that prove it are kept,
//! and are sent if a later command fails.

use super::Hazard;
use super::sweep::{Scene, Sweep};
use crate::geometry::{Pose, Twist, wrap};
use crate::robot::Limits;

/// Braking that would take longer than this, in seconds, is not worked out, and fails.
pub(super) const LONGEST_STOP: f64 = 120.0;

/// Braking is tried from this many places along a swerve.
const SWERVE_LENGTHS: usize = 10;

/// A way to brake.
#[derive(Clone, Copy)]
enum Braking<'a> {
    /// Steering along the planner's trajectory.
    Along(&'a [Pose]),
    /// Keeping the present curvature.
    OnArc,
    /// Each axis as hard as it can.
    Hard,
}

#[derive(Debug)]
pub(crate) struct Guard {
    /// The commands that bring the robot to rest, the next one last.
    pub stop: Vec<Twist>,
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

    pub fn forget(&mut self) {
        self.stop.clear();
    }

    /// The command after `last` towards `target` that passes, and whether it had to be slower than was wanted.
    pub fn admit(
        &mut self,
        scene: &Scene,
        last: Twist,
        target: Twist,
        trajectory: &[Pose],
    ) -> Result<(Twist, bool), Hazard> {
        let wanted = scene.limits.approach(last, target);
        #[cfg(test)]
        if self.disabled {
            return Ok((wanted, false));
        }
        let Err(hazard) = self.vet(scene, wanted, trajectory) else { return Ok((wanted, false)) };
        let slowest = scene.limits.brake_on_arc(Twist { wz: 0.0, ..last });
        for share in [0.5, 0.0] {
            // It slows down, but steers as was wanted.
            let linear = slowest.lerp(wanted, share);
            let wz = if wanted.speed() > 0.0 {
                wanted.wz * (linear.speed() / wanted.speed()).min(1.0)
            } else {
                wanted.wz * share
            };
            let command = scene.limits.approach(last, Twist { wz, ..linear });
            if command != Twist::ZERO && command != wanted && self.vet(scene, command, trajectory).is_ok() {
                return Ok((command, true));
            }
        }
        Err(hazard)
    }

    /// Checks `command`, which must be within the limits. If it passes, its way of braking is kept.
    pub fn vet(&mut self, scene: &Scene, command: Twist, trajectory: &[Pose]) -> Result<(), Hazard> {
        self.vet_from(&Sweep::new(scene), scene.limits, &[], command, trajectory)
    }

    /// Checks the first of `commands`, which swerve from a moving obstacle that stopping would not avoid. The way to
    /// rest that is kept goes on with as few more of them as it must.
    pub fn vet_swerve(&mut self, scene: &Scene, commands: &[Twist]) -> bool {
        let start = Sweep::new(scene).grazing(Hazard::MovingObstacle);
        let mut counts = (0..commands.len()).step_by(commands.len().div_ceil(SWERVE_LENGTHS).max(1));
        counts.any(|count| self.vet_from(&start, scene.limits, &commands[..count], commands[count], &[]).is_ok())
    }

    /// Checks `before`, then `command`, and then braking.
    fn vet_from(
        &mut self,
        start: &Sweep,
        limits: &Limits,
        before: &[Twist],
        command: Twist,
        trajectory: &[Pose],
    ) -> Result<(), Hazard> {
        let mut hazard = Hazard::Obstacle;
        for braking in ways(trajectory) {
            braking.commands(limits, command, &mut self.trial);
            self.trial.splice(..0, before.iter().copied());
            match start.clone().check(self.trial.iter().copied()) {
                Ok(()) => {
                    self.keep_trial();
                    self.stop.pop();
                    return Ok(());
                }
                Err(found) => hazard = found,
            }
        }
        Err(hazard)
    }

    /// The next braking command after `last`. It is from the kept way unless the world has changed so that another
    /// way is clearer.
    pub fn brake(&mut self, scene: &Scene, last: Twist) -> Twist {
        let start = Sweep::new(scene);
        if self.stop.is_empty() {
            Braking::OnArc.commands(scene.limits, scene.limits.brake_on_arc(last), &mut self.trial);
            self.keep_trial();
        }
        let mut best = start.clone().shortfall(self.stop.iter().rev().copied());
        for braking in ways(&[]) {
            if best > 0.0 {
                braking.commands(scene.limits, braking.next(scene.limits, last, 0.0), &mut self.trial);
                let shortfall = start.clone().shortfall(self.trial.iter().copied());
                if shortfall < best {
                    best = shortfall;
                    self.keep_trial();
                }
            }
        }
        self.brake_blind(scene.limits, last)
    }

    /// The next braking command after `last`, with no look at the world.
    pub fn brake_blind(&mut self, limits: &Limits, last: Twist) -> Twist {
        limits.approach(last, self.stop.pop().unwrap_or_else(|| limits.brake_on_arc(last)))
    }

    fn keep_trial(&mut self) {
        std::mem::swap(&mut self.stop, &mut self.trial);
        self.stop.reverse();
    }
}

fn ways(trajectory: &[Pose]) -> impl Iterator<Item = Braking<'_>> {
    (trajectory.len() > 1).then_some(Braking::Along(trajectory)).into_iter().chain([Braking::OnArc, Braking::Hard])
}

impl Braking<'_> {
    /// `first`, and then the commands that brake from it, down to zero.
    fn commands(self, limits: &Limits, first: Twist, commands: &mut Vec<Twist>) {
        commands.clear();
        commands.push(first);
        let (mut last, mut travelled) = (first, 0.0);
        while last != Twist::ZERO && (commands.len() as f64) * limits.period < LONGEST_STOP {
            travelled += last.speed() * limits.period;
            last = self.next(limits, last, travelled);
            commands.push(last);
        }
    }

    fn next(self, limits: &Limits, last: Twist, travelled: f64) -> Twist {
        match self {
            Self::OnArc => limits.brake_on_arc(last),
            Self::Hard => limits.approach(last, Twist::ZERO),
            Self::Along(trajectory) => {
                let slower = limits.brake_on_arc(Twist { wz: 0.0, ..last });
                let wz = slower.speed() * curvature(trajectory, travelled + slower.speed() * limits.period);
                limits.approach(last, Twist { wz, ..slower })
            }
        }
    }
}

/// The turn for each metre of `trajectory` at `distance` along it, interpolated between the middles of its segments.
fn curvature(trajectory: &[Pose], distance: f64) -> f64 {
    let (mut station, mut before) = (0.0, None);
    for pair in trajectory.windows(2) {
        let length = pair[0].distance(&pair[1]).max(1e-3);
        let (middle, here) = (station + length / 2.0, wrap(pair[1].yaw - pair[0].yaw) / length);
        if middle >= distance {
            return before
                .map_or(here, |(at, there): (f64, f64)| there + (here - there) * (distance - at) / (middle - at));
        }
        (station, before) = (station + length, Some((middle, here)));
    }
    before.map_or(0.0, |(_, there)| there)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Robot;
    use crate::robot::{Body, Motion};
    use crate::world::{Obstacle, World};

    /// A robot of radius 0.22 m at 1 m/s, which needs about 0.53 m to stop.
    fn vet(world: &World, pose: Pose, trajectory: &[Pose]) -> Result<(), Hazard> {
        let robot =
            Robot { max_vel_x: 1.0, acc_lim_x: 1.0, acc_lim_theta: 50.0, max_vel_theta: 5.0, ..Robot::default() };
        let velocity = Twist::new(1.0, 0.0, 0.0);
        let start = Motion { pose, velocity, time: 0.0 };
        Guard::new().vet(
            &Scene::new(world, &Body::new(&crate::params::Params::default()), &Limits::new(&robot), start),
            velocity,
            trajectory,
        )
    }

    #[test]
    fn a_command_passes_only_with_room_to_stop() {
        assert_eq!(vet(&World::drawn(|x, _| x > 0.85), Pose::default(), &[]), Ok(()));
        assert_eq!(vet(&World::drawn(|x, _| x > 0.75), Pose::default(), &[]), Err(Hazard::Obstacle));
    }

    #[test]
    fn braking_may_follow_the_trajectory_round_a_corner() {
        let bend = [0.0, 0.3, 0.6].map(|time| Pose::default().advanced(Twist::new(1.0, 0.0, 3.0), time));
        assert_eq!(vet(&World::drawn(|x, _| x > 0.75), Pose::default(), &bend), Ok(()));
    }

    #[test]
    fn the_robot_must_stop_inside_the_costmap() {
        assert_eq!(vet(&World::drawn(|_, _| false), Pose::new(3.4, 0.0, 0.0), &[]), Err(Hazard::Edge));
    }

    #[test]
    fn a_moving_obstacle_counts_where_it_will_be() {
        let mut world = World::drawn(|_, _| false);
        for (speed, expected) in [(1.5, Err(Hazard::MovingObstacle)), (-1.5, Ok(()))] {
            world.set_obstacles(&[Obstacle::new(&[[0.5, -1.2]], 0.1, [0.0, speed], 0.0).unwrap()]);
            assert_eq!(vet(&world, Pose::default(), &[]), expected);
        }
    }
}
