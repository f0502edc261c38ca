//! The search for the worst case: corners of the promised range first, then CMA-ES on the least clearance from the
//! nearest misses. A contact is shrunk to a small course. `scripts/worst-case` runs it at length.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cmaes::{CMAESOptions, DVector};
use rayon::prelude::*;

use super::properties::check;
use super::random::Case;
use super::trial::Trial;

/// How widely the optimiser first looks round a near miss, and how many trips it drives from each.
const SPREAD: f64 = 0.08;
const DESCENT: usize = 48;

/// What a trip came to.
struct Trip {
    /// Zero for a contact or a broken limit.
    clearance: f64,
    metres: f64,
    arrived: bool,
}

fn drive(trial: &Trial) -> Trip {
    match check(&Case::parse(trial.course())) {
        Ok(summary) => Trip {
            clearance: summary.min_clearance_m.max(1e-9),
            metres: summary.distance_m,
            arrived: summary.outcome == crate::tools::sim::Outcome::Reached,
        },
        Err(_) => Trip { clearance: 0.0, metres: 0.0, arrived: false },
    }
}

/// The same with another build, such as that of an earlier release.
fn drive_with(program: &str, trial: &Trial) -> Trip {
    let file = tempfile::Builder::new().suffix(".yaml").tempfile().unwrap();
    // The first releases know no steering rate and no named sensor, and so get plainer ones.
    let course = trial.course().replace("[rplidar]", "[{}]").replace("[hokuyo]", "[{field_of_view: 4.71}]");
    let lines: Vec<_> = course.lines().filter(|line| !line.contains("max_steering_rate")).collect();
    std::fs::write(&file, lines.join("\n")).unwrap();
    let run = std::process::Command::new(program).args(["sim", "--json"]).arg(file.path()).output().unwrap();
    let line: serde_json::Value = serde_json::from_slice(&run.stdout)
        .unwrap_or_else(|_| panic!("{program} refuses a course: {}", String::from_utf8_lossy(&run.stderr)));
    let figure = |name: &str| line[name].as_f64().unwrap();
    let clearance = if line["outcome"] == "collided" { 0.0 } else { figure("min_clearance_m").max(1e-9) };
    Trip { clearance, metres: figure("distance_m"), arrived: line["outcome"] == "reached" }
}

struct Findings {
    /// Shrunk, each in a file that `tautline sim` drives.
    contacts: Vec<PathBuf>,
    /// The least clearance at the corners, and after the descents.
    least: [f64; 2],
    mean_metres: f64,
}

/// Drives `corners` trips from `seed` on, and descends from the nearest `descents` of them.
fn search(seed: u64, corners: u64, descents: usize, drive: impl Fn(&Trial) -> Trip + Sync) -> Findings {
    let count = AtomicUsize::new(0);
    let drive = |trial: &Trial| (count.fetch_add(1, Relaxed), drive(trial)).1;
    let at_corner = |seed| (seed, Trial::corner(seed), drive(&Trial::corner(seed)));
    let trips: Vec<_> = (seed..seed + corners).into_par_iter().map(at_corner).collect();
    let mean_metres = trips.iter().map(|(.., trip)| trip.metres).sum::<f64>() / corners as f64;
    let mut found: Vec<_> = trips.into_iter().map(|(seed, trial, trip)| (seed, trial, trip.clearance)).collect();
    found.sort_by(|a, b| a.2.total_cmp(&b.2));
    let (at_corners, touched) = (found[0].2, found.iter().filter(|found| found.2 == 0.0).count());
    found.par_iter_mut().skip(touched).take(descents).for_each(|(seed, worst, least)| {
        let options = CMAESOptions::new(worst.numbers.clone(), SPREAD).population_size(8).seed(*seed);
        let clearance = |numbers: &DVector<f64>| {
            let trial = Trial { numbers: numbers.as_slice().into(), ..*worst };
            let clearance = drive(&trial).clearance;
            if clearance < *least {
                (*worst, *least) = (trial, clearance);
            }
            clearance
        };
        options.max_function_evals(DESCENT).fun_target(0.0).build(clearance).unwrap().run();
    });
    let least = found.iter().map(|found| found.2).fold(f64::INFINITY, f64::min);
    let (trips, all) = (count.load(Relaxed), found.iter().filter(|found| found.2 == 0.0).count());
    println!("{trips} trips of {mean_metres:.1} m: {touched} contacts at corners, {} in descents", all - touched);
    println!("the least clearance is {at_corners:.4} m at corners, and {least:.4} m in all");
    let shrunk = found.par_iter().filter(|found| found.2 == 0.0).map(|(seed, trial, _)| {
        let plainer = |trial: Trial, simplify: &dyn Fn(&mut Trial)| {
            let mut plainer = trial.clone();
            simplify(&mut plainer);
            if plainer.course() == trial.course() || drive(&plainer).clearance == 0.0 { plainer } else { trial }
        };
        keep("contact", *seed, &Trial::simplifications().fold(trial.clone(), |trial, how| plainer(trial, &how)))
    });
    Findings { contacts: shrunk.collect(), least: [at_corners, least], mean_metres }
}

fn keep(what: &str, seed: u64, trial: &Trial) -> PathBuf {
    let path = std::env::temp_dir().join(format!("tautline-{what}-{seed}.yaml"));
    std::fs::write(&path, trial.course()).unwrap();
    path
}

/// Those of `count` trips with no obstacle, on bases at the corners, that do not end at rest on the goal.
fn misses(seed: u64, count: u64, drive: impl Fn(&Trial) -> Trip + Sync) -> Vec<PathBuf> {
    let clear = |seed| Trial { obstacles: Default::default(), ..Trial::corner(seed) };
    let missed = (seed..seed + count).into_par_iter().filter(|&seed| !drive(&clear(seed)).arrived);
    missed.map(|seed| keep("miss", seed, &clear(seed))).collect()
}

#[test]
fn a_short_search_finds_no_contact_and_no_broken_limit() {
    let Findings { contacts, least, mean_metres } = search(0, 48, 1, drive);
    assert!(contacts.is_empty(), "{contacts:#?}");
    // A robot that hardly moved, or never came near anything, would prove nothing.
    assert!(mean_metres > 3.0 && least[1] < 0.05, "{mean_metres} m, {least:?}");
}

#[test]
fn the_search_descends_to_a_fault_that_no_corner_has_and_shrinks_it() {
    // It takes a long delay, the first obstacle, and a size near the middle of its range.
    let flawed = |trial: &Trial| {
        let off = (trial.numbers[super::trial::BASE] - 0.5).abs() + (1.0 - trial.numbers[0]).max(0.0);
        Trip { clearance: if trial.obstacles[0] { (off - 0.02).max(0.0) } else { 1.0 }, metres: 1.0, arrived: true }
    };
    let Findings { contacts, least, .. } = search(1000, 8, 4, flawed);
    assert!(least[0] > 0.0 && least[1] == 0.0, "{least:?}");
    let course = std::fs::read_to_string(&contacts[0]).unwrap();
    assert!(
        course.contains("gain: [1.0, 1.0]") && course.matches("disc").count() + course.matches("wall").count() <= 1
    );
}

#[test]
fn clear_plans_on_bases_at_the_corners_end_at_rest_on_the_goal() {
    // A car that ignores a low turn rate cannot steer while it manoeuvres. docs/safety.md says so, and the long search
    // counts its misses.
    let steers = |trial: &Trial| {
        let mut trial = trial.clone();
        if trial.course().contains("min_turning_radius") {
            trial.numbers[super::trial::TURN_DEAD_BAND] = 0.0;
        }
        drive(&trial)
    };
    assert_eq!(misses(0, 24, steers), [] as [PathBuf; 0]);
}

#[test]
#[ignore = "scripts/worst-case runs it"]
fn long_search() {
    let number = |name: &str| std::env::var(name).unwrap().parse::<u64>().unwrap();
    let (seed, trips, clear) = (number("SEED"), number("TRIPS"), number("CLEAR_TRIPS"));
    let program = std::env::var("PROGRAM").ok().filter(|program| !program.is_empty());
    let drive = |trial: &Trial| program.as_ref().map_or_else(|| drive(trial), |program| drive_with(program, trial));
    let missed = misses(seed, clear, drive);
    println!("{} of {clear} clear plans do not end on the goal: {missed:#?}", missed.len());
    let contacts = search(seed, trips.div_ceil(2).max(1), trips as usize / 2 / DESCENT, drive).contacts;
    assert!(contacts.is_empty() && 100 * missed.len() as u64 <= clear, "contacts: {contacts:#?}");
}
