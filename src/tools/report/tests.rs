//! Reports are written to files and read back as the page reads them. tests/report drives the page itself.

use std::cell::Cell;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde_json::{Value, json};

use super::budget::Budget;
use super::raster::raster;
use super::{Cycle, Report, Run, drawing};
use crate::behaviour::{Reason, ReasonKind};
use crate::controller::{Decision, State};
use crate::geometry::{Pose, Twist};
use crate::io::inputs::Observation;
use crate::params::Params;
use crate::planner::{Candidate, Verdict};
use crate::robot::Input;
use crate::route::Plan;
use crate::world::Costmap;

/// What a made-up cycle has in place of its usual values.
#[derive(Default)]
struct Quirk {
    why: Option<ReasonKind>,
    speed: Option<f64>,
    clearance: Option<f64>,
    cpu_us: f64,
}

/// Feeds `run` noise, which packs badly, at 20 Hz. Gives how often it was asked for candidates.
fn feed(run: &mut Run, cycles: u64, quirk: impl Fn(u64) -> Quirk) -> u64 {
    let (asked, mut random) = (Cell::new(0), fastrand::Rng::with_seed(1));
    let plan = Plan::new(&[Pose::default(), Pose::new(5.0, 0.0, 0.0)]).unwrap();
    let costmaps = [1.0, 2.0].map(|radius| Arc::new(Costmap::drawn(|x, y| x.hypot(y) > radius)));
    for index in 0..cycles {
        let (time, quirk) = (index as f64 / 20.0, quirk(index));
        let [a, b, c, d, e, f] = std::array::from_fn(|_| random.f64());
        let (pose, velocity) = (Pose::new(a, b, c), Twist::new(d, e, f));
        let command = Twist::new(quirk.speed.unwrap_or(a), c, e);
        let decision = Decision {
            velocity: command,
            command,
            state: State::Driving,
            reason: Reason(quirk.why.unwrap_or(ReasonKind::Following)),
            clearance: Some(quirk.clearance.unwrap_or(0.5 + b / 2.0)),
            distance_to_goal: f,
        };
        let (input, costmap) = (Input::new(time, pose, velocity), costmaps[index as usize / 7 % 2].clone());
        let scene = Observation { input, costmap, obstacles: Arc::default(), via_points: Arc::default() };
        let candidates = || {
            asked.set(asked.get() + 1);
            let mut random = fastrand::Rng::with_seed(index);
            let mut poses = || (0..9).map(|_| Pose::new(random.f64(), random.f64(), 0.0)).collect();
            let verdict = |i| if i == 77 { Verdict::Chosen } else { Verdict::Valid };
            (0..100).map(|i| Candidate { poses: poses(), cost: a, verdict: verdict(i) }).collect()
        };
        run.add(&Cycle {
            time,
            pose,
            velocity,
            recorded: Some(super::Recorded { command: Twist::new(b, d, f), objection: None }),
            decision: &decision,
            cpu_us: quirk.cpu_us,
            plan: Some(&plan),
            scene: Some(&scene),
            cause: None,
            costs: &[("time", a), ("obstacle", 1e3 * b)],
            candidates: &candidates,
        });
    }
    asked.get()
}

/// The elements of a run that has the share of one of so many `runs`.
fn written(runs: usize, cycles: u64, quirk: impl Fn(u64) -> Quirk) -> String {
    let mut run = Run::new("noise", &Params::default(), Budget::for_one_of(runs));
    feed(&mut run, cycles, quirk);
    run.into_html(&json!({})).unwrap()
}

fn content<'a>(html: &'a str, class: &str) -> &'a str {
    let start = html.split_once(&format!("class=\"{class}\">")).unwrap().1;
    start.split_once("</script>").unwrap().0
}

fn unpacked(base64: &str) -> Value {
    let mut json = String::new();
    flate2::read::ZlibDecoder::new(&BASE64.decode(base64).unwrap()[..]).read_to_string(&mut json).unwrap();
    serde_json::from_str(&json).unwrap()
}

fn summed(differences: &Value) -> Vec<i64> {
    let add = |sum: &mut i64, step: &Value| {
        *sum += step.as_i64().unwrap();
        Some(*sum)
    };
    differences.as_array().unwrap().iter().scan(0, add).collect()
}

fn frame_times(html: &str) -> Vec<i64> {
    let film = unpacked(content(html, "film"));
    film["frames"].as_array().unwrap().iter().map(|frame| frame[0].as_i64().unwrap()).collect()
}

fn save(path: &Path, names: &[(usize, &str)]) {
    let report = Report::create(path, names.len()).unwrap();
    for &(place, name) in names {
        report.end(place, report.begin(name, &Params::default()), &json!({"reason": name})).unwrap();
    }
    report.save().unwrap();
}

#[test]
fn a_short_run_keeps_every_cycle_whole() {
    let html = written(1, 50, |_| Quirk::default());
    let times: Vec<_> = (0..50).map(|cycle| 50 * cycle).collect();
    assert_eq!(summed(&unpacked(content(&html, "timeline"))["samples"]["columns"]["time"]), times);
    assert_eq!(frame_times(&html), times);
}

#[test]
fn an_hour_at_20_hz_keeps_the_numbers_of_every_cycle_in_under_20_mb() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hour.html");
    let report = Report::create(&path, 1).unwrap();
    let mut run = report.begin("hour", &Params::default());
    let asked = feed(&mut run, 72_000, |_| Quirk::default());
    report.end(0, run, &json!({})).unwrap();
    report.save().unwrap();
    let html = fs::read_to_string(path).unwrap();
    assert!(html.len() < 20_000_000, "{} bytes", html.len());
    assert_eq!(summed(&unpacked(content(&html, "timeline"))["samples"]["columns"]["cycle"]).len(), 72_000);
    assert!(asked < 72_000 / 5, "candidates were asked for {asked} times");
    assert!(frame_times(&html).windows(2).all(|pair| pair[1] - pair[0] < 2000));
}

#[test]
fn one_of_200_long_runs_takes_a_200th_of_20_mb() {
    let flapping = |i: u64| Quirk {
        why: i.is_multiple_of(3).then_some(ReasonKind::SlowedByGuard),
        cpu_us: fastrand::Rng::with_seed(i).f64() * 1e4,
        ..Quirk::default()
    };
    let html = written(200, 6000, flapping);
    assert!(200 * html.len() < 19_500_000, "{} bytes", html.len());
    assert_eq!(summed(&unpacked(content(&html, "timeline"))["events"]["times"]).len(), 1 + 4000);
}

#[test]
fn thinning_keeps_the_events_and_the_peaks() {
    let html = written(200, 20_000, |i| Quirk {
        why: (i == 7001).then_some(ReasonKind::SlowedByGuard),
        speed: [(1234, 3.0), (15_555, -2.0)].iter().find(|peak| peak.0 == i).map(|peak| peak.1),
        clearance: (i == 9999).then_some(0.012),
        cpu_us: if i == 4321 { 90_000.0 } else { 10.0 },
    });
    let timeline = unpacked(content(&html, "timeline"));
    let column = |name: &str| summed(&timeline["samples"]["columns"][name]);
    let cycles = column("cycle");
    let value = |name, cycle| column(name)[cycles.binary_search(&cycle).unwrap()];
    assert!(cycles.len() < 2000);
    assert_eq!([value("cmd_vx", 1234), value("cmd_vx", 15_555), value("clearance", 9999)], [3000, -2000, 12]);
    assert_eq!([0, 7001, 7002, 19_999].map(|cycle| value("time", cycle)), [0, 350_050, 350_100, 999_950]);
    assert_eq!(summed(&timeline["events"]["times"]), [0, 0, 350_050, 350_100]);
    assert!([350_050, 499_950].iter().all(|time| frame_times(&html).contains(time)));

    let measured: Value = serde_json::from_str(content(&html, "measured")).unwrap();
    let cycle_times = unpacked(measured["cycle_times"].as_str().unwrap());
    let before = cycles.partition_point(|&cycle| cycle <= 4321) - 1;
    assert_eq!(cycle_times[0][before].as_u64().unwrap() + cycle_times[1][before].as_u64().unwrap(), 90_000);
}

#[test]
fn cycle_times_change_only_their_own_line() {
    let [quick, slow] = [0.0, 1e6].map(|scale| {
        written(500, 3000, |i| Quirk { cpu_us: scale * fastrand::Rng::with_seed(i).f64(), ..Quirk::default() })
    });
    let differing: Vec<_> = quick.lines().zip(slow.lines()).filter(|(a, b)| a != b).collect();
    assert_eq!(differing.len(), 1);
    assert!(differing[0].0.contains("class=\"measured\""));
}

#[test]
fn a_reason_that_changes_only_its_figures_is_one_event() {
    let stale = |i| Quirk { why: Some(ReasonKind::Told(format!("odom is {i} ms old").into())), ..Quirk::default() };
    let timeline = unpacked(content(&written(1, 30, stale), "timeline"));
    assert_eq!(timeline["events"]["count"], 2, "the goal and the reason");
    assert!(timeline["texts"].as_array().unwrap().contains(&json!("odom is 29 ms old")));
}

#[test]
fn events_beyond_all_room_are_counted() {
    let flapping = |i: u64| Quirk { why: i.is_multiple_of(2).then_some(ReasonKind::GivingWay), ..Quirk::default() };
    let timeline = unpacked(content(&written(1000, 5000, flapping), "timeline"));
    assert_eq!(timeline["events"]["count"], 5001);
    assert!(summed(&timeline["events"]["times"]).len() < 5001);
}

#[test]
fn thinned_candidates_keep_the_chosen_one_and_the_counts() {
    let film = unpacked(content(&written(200, 1, |_| Quirk::default()), "film"));
    let shapes: Value = serde_json::from_str(film["parts"][0].as_str().unwrap()).unwrap();
    assert!(shapes["candidates"]["chosen"].is_object());
    assert_eq!(shapes["candidates"]["valid"], 99);
    assert!(shapes["candidates"]["others"].as_array().unwrap().len() < 99);
}

#[test]
fn a_dense_plan_keeps_its_corner_and_its_cusp() {
    let east = (0..1000).map(|i| Pose::new(f64::from(i) / 100.0, 0.0, 0.0));
    let north_and_back = (0..500).chain((200..=500).rev()).map(|i| Pose::new(10.0, f64::from(i) / 100.0, 0.0));
    let plan = Plan::new(&east.chain(north_and_back).collect::<Vec<_>>()).unwrap();
    assert_eq!(drawing::plan(&plan, 8)["line"], json!([0, 0, 10_000, 0, 0, 5000, 0, -3000]));
    assert_eq!(drawing::plan(&plan, 2)["line"], json!([0, 0, 10_000, 2000]));
}

#[test]
fn a_coarsened_grid_loses_no_obstacle() {
    let speckled = |i: usize| if i == 63 { 100 } else { -i8::from(i.is_multiple_of(2) && i < 32) };
    let grid = Costmap::new(Pose::default(), 0.05, 8, 8, (0..64).map(speckled).collect()).unwrap();
    assert_eq!(raster(&grid, 64)["coarse"], false);
    let coarse = raster(&grid, 3);
    assert_eq!((&coarse["cell"], &coarse["size"]), (&json!(0.1), &json!([4, 4])));
    assert_eq!(coarse["runs"], json!([3 * 8 + 1, 3 * 7, 3 + 2]));
}

#[test]
fn runs_stand_in_their_order_and_their_names_close_no_element() {
    let folder = tempfile::tempdir().unwrap();
    let (path, name) = (folder.path().join("new/report.html"), "</script><!--<script>{{script}}");
    save(&path, &[(1, "second"), (0, name)]);
    let summary: Value = serde_json::from_str(content(&fs::read_to_string(path).unwrap(), "summary")).unwrap();
    assert_eq!(summary, json!({"name": name, "reason": name}));
}

#[test]
fn a_report_that_is_not_saved_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    save(&path, &[(0, "earlier")]);
    let earlier = fs::read(&path).unwrap();
    let report = Report::create(&path, 1).unwrap();
    report.end(0, report.begin("run", &Params::default()), &json!({})).unwrap();
    drop(report);
    assert!(fs::read(&path).unwrap() == earlier);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn only_a_report_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (course, page) = (folder.path().join("course.yaml"), folder.path().join("page"));
    fs::write(&course, "start: [0, 0, 0]").unwrap();
    let theirs = folder.path().join("index.html");
    fs::write(&theirs, "<!doctype html>\n<title>My robot</title>").unwrap();
    for refused in [&course, &theirs, folder.path(), &course.join("below.html"), &folder.path().join("absent/")] {
        let error = Report::create(refused, 1).err().unwrap().to_string();
        assert!(error.starts_with(refused.to_str().unwrap()), "{error}");
    }
    save(&page, &[(0, "first")]);
    save(&page, &[(0, "second")]);
    assert!(content(&fs::read_to_string(page).unwrap(), "summary").contains("second"));
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_and_the_page_has_the_usual_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [link, page, plain] = ["link.html", "page.html", "plain"].map(|name| folder.path().join(name));
    [&page, &plain].iter().for_each(|path| fs::write(path, "").unwrap());
    std::os::unix::fs::symlink(&page, &link).unwrap();
    save(&link, &[(0, "run")]);
    assert!(link.is_symlink() && page.metadata().unwrap().len() > 0);
    assert_eq!(page.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
}
