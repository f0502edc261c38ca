//! The premise of the guard's argument: the real base is one of those that the kept commands were checked for.
//!
//! In every cycle a copy of the simulated base obeys the kept commands to rest. A contact needs an obstacle in just the
//! right place, but a base that leaves the envelope shows wherever it is.

use std::convert::Infallible;

use rayon::prelude::*;

use super::random::Case;
use super::trial::Trial;
use crate::geometry::{Interval, Twist};
use crate::robot::Envelope;
use crate::tools::sim::base::{Base, STEP};
use crate::tools::sim::{Clock, Episode, Event};

/// Appends the velocity in each step while `base` is sent `commands`, from `time` on, and comes to rest.
fn brake(mut base: Base, time: f64, period: f64, commands: &[Twist], velocities: &mut Vec<Twist>) {
    commands.iter().enumerate().skip(1).for_each(|(i, &command)| base.command(time + i as f64 * period, command));
    while !base.is_at_rest() {
        base.step();
        velocities.push(base.velocity);
    }
}

/// How far a point at `reach` gets outside `envelope`, on a base with these `velocities` since time zero.
fn escape(envelope: &Envelope, velocities: &[Twist], reach: f64) -> f64 {
    let (mut bounds, mut gone, mut aside, mut worst) = ([Interval::ZERO; 3], [0.0; 3], 0.0, 0.0_f64);
    let (mut swept, last) = ([Interval::ZERO; 3], envelope.steps.len() - 1);
    for (n, step) in envelope.steps.iter().enumerate() {
        let (from, to) =
            (step.begins / STEP, if n == last { f64::INFINITY } else { (step.begins + step.duration) / STEP });
        let before = gone;
        for (i, velocity) in velocities.iter().enumerate().take(to.ceil() as usize).skip(from as usize) {
            let share = to.min(i as f64 + 1.0) - from.max(i as f64);
            (0..3).for_each(|axis| gone[axis] += velocity.axes()[axis] * share * STEP);
        }
        bounds = std::array::from_fn(|axis| bounds[axis] + step.velocity[axis] * step.duration);
        swept = std::array::from_fn(|axis| swept[axis].hull(bounds[axis]));
        let outside = |of: [Interval; 3], axis: usize| (gone[axis] - of[axis].nearest(gone[axis])).abs();
        aside += outside(bounds, 2) * (gone[0] - before[0]).hypot(gone[1] - before[1]);
        worst = worst.max(outside(swept, 0).hypot(outside(swept, 1))).max(aside + reach * outside(bounds, 2));
    }
    worst
}

/// The furthest that the base of a whole trip would get outside the envelope of any cycle's kept commands.
fn worst_escape(case: &Case) -> f64 {
    let plan = case.course.global_plan(&case.params).unwrap();
    let mut episode = Episode::new(&case.course, &case.params, &plan, Clock::Thread).unwrap();
    let (reach, period) = (case.params.robot.shape().reach(), 1.0 / case.params.robot.controller_frequency);
    let (mut velocities, mut envelope, mut worst) = (Vec::new(), Envelope::new(), 0.0_f64);
    while episode.referee.judge(&episode.base, &episode.scene, false).is_none() {
        let mut has_cycled = false;
        let Ok(()) = episode.step(&mut |event| {
            has_cycled |= matches!(event, Event::Cycle(_));
            Ok::<_, Infallible>(())
        });
        velocities.push(episode.base.velocity);
        if let Some((time, commands)) = has_cycled.then(|| episode.controller.kept_stop(&mut envelope)).flatten() {
            let past = velocities.len();
            brake(episode.base.clone(), time, period, &commands, &mut velocities);
            worst = worst.max(escape(&envelope, &velocities, reach));
            velocities.truncate(past);
        }
    }
    worst
}

fn corner(seed: u64) -> Case {
    Case::parse(Trial::corner(seed).course())
}

/// Each has flaws that pass for others: a high gain for strong brakes, a dead band or weak acceleration for a lag, a lag
/// for a command that is obeyed, one quick axis for odometry that echoes, a dead twist for a stop or for a long delay,
/// and the slow start of a car for a lag of its steering.
const DECEPTIVE: [u64; 14] =
    [22, 155, 157, 172, 188, 210, 288, 1107, 2_000_100, 2_000_401, 2_001_035, 3_000_415, 3_000_712, 3_001_008];

#[test]
fn a_base_whose_flaws_pass_for_others_stays_within_the_margin_of_the_envelope() {
    let escapes: Vec<_> = DECEPTIVE.par_iter().map(|&seed| worst_escape(&corner(seed))).collect();
    assert!(escapes.iter().all(|&escape| escape < corner(0).params.robot.guard_margin), "{escapes:?}");
}

#[test]
fn with_the_parameters_believed_such_a_base_leaves_it() {
    let mut case = corner(DECEPTIVE[0]);
    case.params.robot.estimate_command_delay = false;
    assert!(worst_escape(&case) > 0.1);
}

#[test]
#[ignore = "scripts/worst-case runs it"]
fn long_count() {
    let number = |name: &str| std::env::var(name).unwrap().parse::<u64>().unwrap();
    let (seed, trips) = (number("SEED"), number("CLEAR_TRIPS"));
    let mut escapes: Vec<_> =
        (seed..seed + trips).into_par_iter().map(|seed| (worst_escape(&corner(seed)), seed)).collect();
    escapes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let over = [0.02, 0.05].map(|most| escapes.iter().filter(|(escape, _)| *escape > most).count());
    println!(
        "of {trips} trips, {over:?} leave the envelope by over 2 and 5 cm; the worst: {:.3?}",
        &escapes[..escapes.len().min(5)]
    );
    assert!(100 * over[1] as u64 <= trips);
}
