//! Clocks, parts and comparisons.

use std::ops::RangeInclusive;

use super::fixture::*;
use crate::controller::State;
use crate::geometry::{Pose, Twist};
use crate::io::bag::error::BagError;
use crate::io::bag::{Bag, Choice, OdometrySurvey, Recorder, Replay, Role, Summary};
use crate::io::inputs::msg::{self, Clock, OccupancyGrid, Odometry, Path};
use crate::io::inputs::{Time, Topic};
use crate::params::Params;
use crate::world::Costmap;

const ALL: RangeInclusive<f64> = 0.0..=f64::INFINITY;
const EPOCH: Time = Time(1_700_000_000_000_000_000);

/// Four seconds at 0.25 m/s along a plan. `clocks` gives the recorder's and the robot's time at each second of it.
fn run(clocks: impl Fn(f64) -> (Time, Time)) -> Vec<Stored> {
    let free = Costmap::new(Pose::new(-2.0, -2.0, 0.0), 0.1, 70, 40, vec![0; 2800]).unwrap();
    let plan = Path::new(Time::ZERO, "odom", &[Pose::default(), Pose::new(4.0, 0.0, 0.0)]);
    let (mut messages, velocity) = (vec![stored("/plan", clocks(0.0).0, &plan)], Twist::new(0.25, 0.0, 0.0));
    for seconds in (0..=40).map(|step| f64::from(step) / 10.0) {
        let ((received, stamp), pose) = (clocks(seconds), Pose::new(0.25 * seconds, 0.0, 0.0));
        messages.push(stored("/odom", received, &Odometry::new(stamp, "odom", "base_link", pose, velocity)));
        messages.push(stored("/local_costmap/costmap", received, &OccupancyGrid::new(stamp, "odom", free.clone())));
        messages.push(stored("/cmd_vel", received, &msg::Twist::from(velocity)));
    }
    messages
}

fn one_clock(seconds: f64) -> (Time, Time) {
    (EPOCH.after(seconds), EPOCH.after(seconds))
}

#[derive(Debug, PartialEq)]
struct Row {
    time: f64,
    x: f64,
    state: State,
    command: Twist,
    recorded: Option<Twist>,
}

fn replay_bag(bag: &mut Bag, part: RangeInclusive<f64>, recorder: Option<&mut Recorder>) -> (Vec<Row>, Summary) {
    let params = Params::default();
    let has_plan = bag.topics().iter().any(|topic| topic.name == "/plan");
    let choice = Choice::new(bag, if has_plan { &[] } else { &[(Role::Input(Topic::Plan), None)] }, &params).unwrap();
    let odometry = OdometrySurvey::new(bag, &choice).unwrap();
    let (mut rows, mut summary) = (Vec::new(), Summary::new(bag, &choice, &odometry, &params, Vec::new()));
    let replay = Replay { choice: &choice, odometry: &odometry, params: &params, part, recorder, progress: &|_| () };
    let run = replay.run::<BagError>(bag, &mut |cycle| {
        let (state, command) = (cycle.decision.state, cycle.decision.command);
        rows.push(Row { time: cycle.time, x: cycle.pose.x, state, command, recorded: cycle.recorded });
        summary.add(cycle);
        Ok(())
    });
    run.unwrap();
    (rows, summary)
}

fn replay(messages: &[Stored], part: RangeInclusive<f64>) -> Vec<Row> {
    replay_bag(&mut bag_of(messages).0, part, None).0
}

#[track_caller]
fn assert_drives_throughout(rows: &[Row], cycles: RangeInclusive<usize>) {
    assert!(cycles.contains(&rows.len()), "{} cycles", rows.len());
    assert!(rows.iter().all(|row| row.state == State::Driving && row.command.vx > 0.0), "{rows:#?}");
    assert!(rows.windows(2).all(|pair| (pair[1].time - pair[0].time - 0.05).abs() < 1e-6), "{rows:#?}");
}

#[test]
fn cycles_fall_at_the_controllers_frequency_and_see_the_messages_of_their_moment() {
    let rows = replay(&run(one_clock), ALL);
    assert_drives_throughout(&rows, 81..=81);
    assert_eq!([rows[1].x, rows[2].x], [0.0, 0.025]);
}

#[test]
fn the_robots_clock_is_followed_whatever_the_recorders_offset_and_pace() {
    for (robot_start, pace) in
        [(Time::ZERO.after(462.0), 1.0), (EPOCH.after(-2.0), 1.0), (Time(1), 0.1), (Time(1), 5.0)]
    {
        let messages = run(|seconds| (EPOCH.after(seconds / pace), robot_start.after(seconds)));
        assert_drives_throughout(&replay(&messages, ALL), 81..=81);
    }
}

#[test]
fn messages_with_no_stamps_are_replayed_as_they_were_received() {
    assert_drives_throughout(&replay(&run(|seconds| (EPOCH.after(seconds), Time::ZERO)), ALL), 81..=81);
}

#[test]
fn a_pause_that_the_clock_topic_shows_takes_no_cycles() {
    let clocks = |seconds: f64| (EPOCH.after(seconds + if seconds > 2.0 { 30.0 } else { 0.0 }), Time(1).after(seconds));
    let mut messages = Vec::new();
    for step in 0..=340 {
        let elapsed = f64::from(step) / 10.0;
        let clock = Time(1).after(elapsed.min(2.0).max(elapsed - 30.0));
        messages.push(stored("/clock", EPOCH.after(elapsed), &Clock { clock }));
    }
    messages.extend(run(clocks));
    assert_drives_throughout(&replay(&messages, ALL), 81..=82);
}

#[test]
fn a_simulation_that_restarts_its_clock_replays_on() {
    let messages =
        run(|seconds| (EPOCH.after(seconds), Time::ZERO.after(if seconds < 2.0 { 100.0 } else { 0.0 } + seconds)));
    assert_drives_throughout(&replay(&messages, ALL), 78..=81);
}

#[test]
fn a_clock_that_leaps_by_years_costs_few_cycles() {
    let rows = replay(&run(|seconds| one_clock(seconds + if seconds > 2.0 { 1e8 } else { 0.0 })), ALL);
    assert!(rows.len() < 300 && rows.last().is_some_and(|row| row.time > 1e8 && row.state == State::Driving));
}

#[test]
fn a_part_has_the_cycles_of_the_whole() {
    let messages = run(one_clock);
    assert_eq!(replay(&messages, 1.0..=2.5), replay(&messages, ALL)[20..=50]);
}

#[test]
fn the_summary_has_the_differences_and_the_gaps() {
    let mut messages = run(one_clock);
    let in_gap = |message: &Stored| (1.05..2.95).contains(&message.received.since(EPOCH));
    messages.retain(|message| message.topic == "/odom" || !in_gap(message));
    let (rows, summary) = replay_bag(&mut bag_of(&messages).0, ALL, None);
    assert!(rows[30].recorded.is_some() && rows[31].recorded.is_none() && rows[40].x == 0.5);
    let compared = rows.iter().filter_map(|row| Some((row.command.vx - row.recorded?.vx).abs()));
    let (json, text) = (serde_json::to_value(&summary).unwrap(), summary.to_string());
    assert_eq!(json["compared_cycles"], 31 + 21);
    assert_eq!(json["vx_difference"]["max"], compared.fold(0.0, f64::max));
    assert!(text.contains("1.85 to 2.95 s: the costmap is stale") && text.contains("open loop"), "{text}");
}

#[test]
fn the_recording_of_a_part_holds_what_was_sent_before_it() {
    let ((mut bag, folder), params) = (bag_of(&run(one_clock)), Params::default());
    let path = folder.path().join("part");
    let mut recorder = Recorder::create(&path, &params).unwrap();
    replay_bag(&mut bag, 2.0..=3.0, Some(&mut recorder));
    recorder.finish().unwrap();
    assert_drives_throughout(&replay_bag(&mut Bag::open(&path, &mut || ()).unwrap(), ALL, None).0, 21..=21);
}

#[test]
fn a_bag_is_never_overwritten() {
    let folder = folder(&[("run.mcap", b"precious")]);
    for path in [folder.path(), &folder.path().join("run.mcap")] {
        assert!(Recorder::create(path, &Params::default()).is_err_and(|error| error.to_string().contains("exists")));
    }
    assert_eq!(std::fs::read(folder.path().join("run.mcap")).unwrap(), b"precious");
}

#[test]
fn a_bare_recording_tells_rosbag2_the_version_that_its_quality_of_service_is_in() {
    let (mut bag, folder) = bag_of(&run(one_clock));
    let path = folder.path().join("bare.mcap");
    let mut recorder = Recorder::create(&path, &Params::default()).unwrap();
    replay_bag(&mut bag, 0.0..=0.1, Some(&mut recorder));
    recorder.finish().unwrap();
    let bytes = std::fs::read(path).unwrap();
    let indexes = mcap::Summary::read(&bytes).unwrap().unwrap().metadata_indexes;
    let record = mcap::read::metadata(&bytes, indexes.iter().find(|index| index.name == "rosbag2").unwrap()).unwrap();
    assert!(record.metadata["serialized_metadata"].lines().any(|line| line == "version: 5"));
}

#[test]
fn the_track_is_a_goal_for_each_trip_however_long_the_robot_rests() {
    // It rests for longer than the progress checker allows, drives a metre, rests again, and backs up.
    let x = |seconds: f64| 0.2 * (seconds - 12.0).clamp(0.0, 5.0) - 0.2 * (seconds - 29.0).clamp(0.0, 4.0);
    let free = Costmap::new(Pose::new(-2.0, -2.0, 0.0), 0.1, 50, 40, vec![0; 2000]).unwrap();
    let mut messages = Vec::new();
    for seconds in (0..=170).map(|step| f64::from(step) / 5.0) {
        let (now, velocity) = (EPOCH.after(seconds), Twist::new(5.0 * (x(seconds) - x(seconds - 0.2)), 0.0, 0.0));
        let pose = Pose::new(x(seconds), 0.0, 0.0);
        messages.push(stored("/odom", now, &Odometry::new(now, "odom", "base_link", pose, velocity)));
        messages.push(stored("/local_costmap/costmap", now, &OccupancyGrid::new(now, "odom", free.clone())));
    }
    let rows = replay(&messages, ALL);
    let states = [10, 14, 27, 30, 34].map(|seconds| rows[20 * seconds].state);
    assert_eq!(states, [State::Idle, State::Driving, State::Reached, State::Driving, State::Reached]);
    assert!(rows[20 * 14].command.vx > 0.0 && rows.iter().all(|row| row.state != State::Failed));
}
