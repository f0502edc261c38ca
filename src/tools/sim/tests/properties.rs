//! The guard's promise, over seeded random courses.

use std::convert::Infallible;
use std::ops::Range;
use std::panic::catch_unwind;

use rayon::prelude::*;

use super::limits::broken_limit;
use super::random::Case;
use super::trial::Trial;
use crate::controller::Controller;
use crate::geometry::Twist;
use crate::params::{PlannerKind, Teb};
use crate::tools::sim::{Clock, Episode, Event, Outcome, Summary};

fn episode(case: &Case, clock: Clock) -> Episode<'_> {
    Episode::new(&case.course, &case.params, &case.course.global_plan(&case.params).unwrap(), clock).unwrap()
}

/// The summary and the commands.
fn drive(mut episode: Episode) -> (Summary, Vec<Twist>) {
    let mut commands = Vec::new();
    let Ok(summary) = episode.run(|event| {
        if let Event::Cycle(cycle) = event {
            commands.push(cycle.decision.velocity);
        }
        Ok::<_, Infallible>(())
    });
    (summary, commands)
}

/// The summary of an episode, or what went wrong in it.
pub(super) fn check(case: &Case) -> Result<Summary, String> {
    let (summary, commands) = catch_unwind(|| drive(episode(case, Clock::Thread))).map_err(|_| "a panic")?;
    if summary.outcome == Outcome::Collided {
        return Err(format!("contact at {} s", summary.time_s));
    }
    // The first command follows on from the measured velocity, which noise puts beside zero.
    let mut pairs = [Twist::ZERO]
        .iter()
        .chain(&commands)
        .zip(&commands)
        .enumerate()
        .skip(usize::from(case.text.contains("twist_noise")));
    let broken = pairs.find_map(|(cycle, (&before, &now))| Some((cycle, broken_limit(&case.params, before, now)?)));
    broken.map_or(Ok(summary), |(cycle, limit)| Err(format!("cycle {cycle} breaks {limit}")))
}

/// Keeps the course of a failure where `tautline sim` can run it.
fn keep(case: &Case, seed: u64, fault: &str) -> String {
    let path = std::env::temp_dir().join(format!("tautline-episode-{seed}.yaml"));
    std::fs::write(&path, &case.text).unwrap();
    format!("{}: {fault}", path.display())
}

fn assert_safe(seeds: Range<u64>, case: fn(u64) -> Case) -> Vec<Summary> {
    let run = |seed| {
        let case = case(seed);
        check(&case).map_err(|fault| keep(&case, seed, &fault))
    };
    let results: Vec<_> = seeds.into_par_iter().map(run).collect();
    let faults: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    assert!(faults.is_empty(), "{} of {}: {:#?}", faults.len(), results.len(), &faults[..faults.len().min(30)]);
    results.into_iter().flatten().collect()
}

/// These are short, but begin close to obstacles, with any footprint, rate and tuning.
#[test]
fn starts_in_tight_places_have_no_contact_and_break_no_limit() {
    let starts = assert_safe(0..500, Case::random);
    let moved = starts.iter().filter(|start| start.distance_m > 0.1).count();
    assert!(moved > 330, "{moved}");
}

/// A costmap coarser than the map shows the robot in contact, beside a corner that it does not yet touch.
#[test]
fn moving_off_a_coarse_cell_touches_no_other_part_of_it() {
    let case = Case::random(97_844);
    assert!(case.params.costmap.resolution > case.course.map.resolution, "the generator has changed");
    assert_eq!(check(&case).err(), None);
}

/// Nothing can keep a walker from walking into a robot that stands.
#[test]
fn a_walker_meets_only_a_robot_that_has_stopped() {
    let fault = |seed| {
        let case = Case::with_walkers(seed, 2);
        let mut episode = episode(&case, Clock::Thread);
        let Ok(summary) = episode.run(|_| Ok::<_, Infallible>(()));
        let is_fault = summary.outcome == Outcome::Collided && episode.base.velocity.point_speed(1.0) > 1e-9;
        is_fault.then(|| keep(&case, seed, &format!("contact at {:?}", episode.state())))
    };
    let faults: Vec<_> = (1_000_000..1_001_000).into_par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn with_the_guard_taken_out_the_same_trips_have_a_contact() {
    let trip = |seed| Case::parse(Trial::corner(seed).course());
    let collides = |seed| {
        let case = trip(seed);
        let mut unguarded = episode(&case, Clock::Thread);
        unguarded.controller = Controller::new(&case.params).without_guard();
        drive(unguarded).0.outcome == Outcome::Collided
    };
    let seed = (0..150).find(|&seed| collides(seed)).expect("an episode has a contact");
    println!("episode {seed} is the first with a contact");
    assert_eq!(check(&trip(seed)).err(), None, "with the guard, episode {seed}");
}

/// The commands of a case, and in how many cycles the planner had several candidates.
fn commands_and_choices(case: &Case, clock: Clock) -> (Vec<Twist>, usize) {
    let (mut commands, mut choices) = (Vec::new(), 0);
    let Ok(_) = episode(case, clock).run(|event| {
        if let Event::Cycle(cycle) = event {
            commands.push(cycle.decision.velocity);
            choices += usize::from(cycle.controller.candidates().len() > 1);
        }
        Ok::<_, Infallible>(())
    });
    (commands, choices)
}

/// Only TEB uses threads, and only for several long bands, so the cases are made to have those.
#[test]
fn commands_are_the_same_on_one_thread_and_on_several() {
    let mut cycles_with_threads = 0;
    for seed in 0..40 {
        let mut case = Case::random(seed);
        case.params.teb = Teb { min_samples: 100, no_outer_iterations: 2, ..Teb::default() };
        (case.params.robot.planner, case.params.costmap.width, case.params.costmap.height) =
            (PlannerKind::Teb, 6.0, 6.0);
        case.course.timeout = Some(1.0);
        let alone = commands_and_choices(&case, Clock::Thread);
        assert_eq!(commands_and_choices(&case, Clock::Process), alone, "episode {seed}");
        cycles_with_threads += alone.1;
    }
    assert!(cycles_with_threads >= 30, "{cycles_with_threads}");
}
