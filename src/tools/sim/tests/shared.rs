//! The benchmark and the real maps. They are not part of the project, so these tests say so where they are absent.

use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;

use super::run::{Run, in_project};
use crate::geometry::Pose;
use crate::io::param_files::Sources;
use crate::params::{Params, PlannerKind};
use crate::tools::sim::{Course, Ends, Given, Outcome, Summary};

fn shared(path: &str) -> Option<PathBuf> {
    let found = Some(in_project("../shared").join(path)).filter(|path| path.exists());
    if found.is_none() {
        // Unlike `eprintln!`, this is not hidden when the test passes.
        writeln!(std::io::stderr(), "skipped: ../shared/{path} is absent").unwrap();
    }
    found
}

/// The benchmark's robot, with further `values`.
fn jackal(planner: PlannerKind, values: &[(&str, f64)]) -> Params {
    let mut sources = Sources::default();
    sources.add_file(&in_project("../shared/courses/jackal.yaml")).unwrap();
    sources.add_override("planner", planner.word().into());
    values.iter().for_each(|&(name, value)| sources.add_override(name, value.into()));
    sources.load().unwrap().params().clone()
}

/// Asserts no contact, all worlds reached, and their mean time.
fn assert_barn(planner: PlannerKind, blind: bool, mean_time: f64) {
    let Some(folder) = shared("courses/barn") else { return };
    let params = jackal(planner, &[]);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let worlds: Vec<_> = paths.filter(|path| path.extension().is_some_and(|ending| ending == "yaml")).collect();
    let drive = |path: &PathBuf| {
        let mut course = Course::load(path).unwrap();
        if blind {
            course.make_blind();
        }
        Run::safely(&course, &params).summary
    };
    let (reached, missed): (Vec<Summary>, Vec<Summary>) =
        worlds.par_iter().map(drive).partition(|summary| summary.outcome == Outcome::Reached);
    let missed: Vec<_> = missed.iter().map(|summary| format!("{}: {}", summary.course, summary.reason)).collect();
    assert!(!worlds.is_empty() && missed.is_empty(), "{missed:#?}");
    let mean = reached.iter().map(|summary| summary.time_s).sum::<f64>() / reached.len() as f64;
    assert!(mean <= mean_time, "the mean time is {mean} s");
}

#[test]
fn teb_reaches_every_barn_world_in_a_mean_of_5_9_seconds() {
    assert_barn(PlannerKind::Teb, false, 5.9);
}

#[test]
fn dwa_reaches_every_barn_world_in_a_mean_of_7_4_seconds() {
    assert_barn(PlannerKind::Dwa, false, 7.4);
}

#[test]
fn teb_reaches_every_barn_world_blind() {
    assert_barn(PlannerKind::Teb, true, f64::INFINITY);
}

#[test]
#[ignore = "it lies on its bound, and one world that goes another way moves it by more than is left"]
fn teb_reaches_every_barn_world_blind_in_a_mean_of_5_95_seconds() {
    assert_barn(PlannerKind::Teb, true, 5.95);
}

for_both_planners![jerk_limits_cost_no_clearance, every_map_is_planned_and_driven];

fn jerk_limits_cost_no_clearance(planner: PlannerKind) {
    let Some(folder) = shared("courses/barn") else { return };
    let mut worlds: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    worlds.retain(|path| path.to_string_lossy().ends_with("0.yaml"));
    let mean_clearance = |limits: &[(&str, f64)]| {
        let params = jackal(planner, limits);
        let drive = |path: &PathBuf| Run::safely(&Course::load(path).unwrap(), &params).summary.min_clearance_m;
        worlds.par_iter().map(drive).sum::<f64>() / worlds.len() as f64
    };
    let (free, gentle) = (mean_clearance(&[]), mean_clearance(&[("jerk_lim_x", 1.0), ("jerk_lim_theta", 2.0)]));
    assert!(gentle > free - 0.01, "{gentle} m for {free} m");
}

fn every_map_is_planned_and_driven(planner: PlannerKind) {
    let Some(folder) = shared("maps") else { return };
    let tasks = [
        ("nav2_depot/depot.yaml", [2.0, 2.0], [20.0, 4.0]),
        ("nav2_tb3_sandbox/tb3_sandbox.yaml", [-2.0, -0.5], [1.8, 0.5]),
        ("teb_maze/maze.yaml", [2.0, 2.0], [8.0, 8.0]),
        ("willow/willow-2010-02-18-0.10.yaml", [12.5, 43.6], [32.0, 53.2]),
        ("wonik_4th/wonik_4th.yaml", [-11.3, 6.8], [4.5, -6.0]),
    ];
    for (map, start, goal) in tasks {
        let [start, goal] = [start, goal].map(|[x, y]| Some(Pose::new(x, y, 0.0)));
        let given = Given { ends: Ends { start, goal }, ..Given::default() };
        Run::arriving(&Course::load_with(&folder.join(map), given).unwrap(), planner);
    }
}
