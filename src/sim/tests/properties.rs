//! The guard's promise, over seeded random courses.

use std::convert::Infallible;
use std::ops::Range;
use std::panic::catch_unwind;

use rayon::prelude::*;

use super::limits::broken_limit;
use super::random::Case;
use crate::Twist;
use crate::sim::{Clock, Episode, Event, Outcome, Summary};

/// A nearer pass counts as a close one, m.
const CLOSE: f64 = 0.1;

/// The summary and the commands of a case, after `prepare` has had the episode.
fn drive(case: &Case, clock: Clock, prepare: impl FnOnce(&mut Episode)) -> (Summary, Vec<Twist>) {
    let plan = case.course.global_plan(&case.params).unwrap();
    let (mut episode, mut commands) = (Episode::new(&case.course, &case.params, &plan, clock).unwrap(), Vec::new());
    prepare(&mut episode);
    let Ok(summary) = episode.run(|event| {
        if let Event::Cycle(cycle) = event {
            commands.push(cycle.decision.velocity);
        }
        Ok::<_, Infallible>(())
    });
    (summary, commands)
}

/// The summary of an episode, or what went wrong in it.
fn check(case: &Case) -> Result<Summary, String> {
    let (summary, commands) = catch_unwind(|| drive(case, Clock::Thread, |_| {})).map_err(|_| "a panic")?;
    if summary.outcome == Outcome::Collided {
        return Err(format!("contact at {} s", summary.time_s));
    }
    let mut pairs = [Twist::ZERO].iter().chain(&commands).zip(&commands).enumerate();
    let broken = pairs.find_map(|(cycle, (&before, &now))| Some((cycle, broken_limit(&case.params, before, now)?)));
    broken.map_or(Ok(summary), |(cycle, limit)| Err(format!("cycle {cycle} breaks {limit}")))
}

/// Keeps the course of a failure where `tautline sim` can run it.
fn keep(case: &Case, seed: u64, fault: &str) -> String {
    let path = std::env::temp_dir().join(format!("tautline-episode-{seed}.yaml"));
    std::fs::write(&path, &case.text).unwrap();
    format!("{}: {fault}", path.display())
}

fn assert_safe(seeds: Range<u64>) {
    let run = |seed| {
        let case = Case::random(seed);
        check(&case).map_err(|fault| keep(&case, seed, &fault))
    };
    let results: Vec<_> = seeds.into_par_iter().map(run).collect();
    let faults: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    assert!(
        faults.is_empty(),
        "{} of {} episodes: {:#?}",
        faults.len(),
        results.len(),
        &faults[..faults.len().min(30)]
    );

    // A robot that never moved, or never came near anything, would prove nothing.
    let moved: Vec<_> = results.iter().flatten().filter(|summary| summary.distance_m > 0.1).collect();
    let close = moved.iter().filter(|summary| summary.min_clearance_m < CLOSE).count();
    let metres: f64 = moved.iter().map(|summary| summary.distance_m).sum();
    println!(
        "{} episodes, no contact; {} moved, {metres:.0} m in all; {close} of those came within {CLOSE} m",
        results.len(),
        moved.len()
    );
    assert!(3 * moved.len() > results.len() && 10 * close > results.len());
}

#[test]
fn random_episodes_have_no_contact_and_break_no_limit() {
    assert_safe(0..1000);
}

#[test]
#[ignore = "takes minutes: cargo test --release --lib hundred_thousand -- --ignored --nocapture"]
fn a_hundred_thousand_random_episodes_have_no_contact_and_break_no_limit() {
    assert_safe(0..100_000);
}
