//! Measurements on recorded crowds: `cargo test --release --lib crowds -- --ignored --nocapture`.

use std::collections::BTreeMap;

use super::street::*;
use crate::geometry::{Point, Pose};
use crate::io::inputs::Snapshot;
use crate::params::table::robot::PlannerKind;

const ROUTES: [[f64; 4]; 4] =
    [[1.0, 5.0, 14.0, 5.0], [14.0, 6.0, 1.0, 4.0], [2.0, 2.0, 13.0, 8.0], [13.0, 3.0, 2.0, 7.0]];
/// A track within this distance of a person, m, is that person's.
const MATCH: f64 = 0.5;

/// The people of each recording, whose rows hold a frame of film, a person, x and y.
fn recordings() -> Vec<Vec<Person>> {
    let read = |name| {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/ground/crowds");
        let text = std::fs::read_to_string(format!("{folder}/crowds_{name}.txt")).expect("../shared has the crowds");
        let mut people = BTreeMap::<u64, Person>::new();
        for line in text.lines() {
            let row: Vec<f64> = line.split_whitespace().map(|word| word.parse().unwrap()).collect();
            let person = people.entry(row[1] as u64).or_insert(Person(Vec::new()));
            person.0.push((row[0] / 25.0, Point::new(row[2], row[3])));
        }
        people.into_values().filter(|person| person.0.len() > 1).collect()
    };
    ["zara01", "zara02"].map(read).into()
}

/// A street at a random moment at which nobody is near the start, and the goal.
fn crossing(people: &[Person], number: usize, planner: PlannerKind) -> (Street, Pose) {
    let [x, y, goal_x, goal_y] = ROUTES[number % ROUTES.len()];
    let start = Pose::new(x, y, (goal_y - y).atan2(goal_x - x));
    let end = people.iter().map(|person| person.0[person.0.len() - 1].0).fold(0.0, f64::max);
    let mut random = fastrand::Rng::with_seed(number as u64);
    let is_near =
        |person: &Person, time| person.is_there(time) && (person.position(time) - start.position()).norm() < 1.2;
    let is_clear = |&time: &f64| !people.iter().any(|person| (1..4).any(|i| is_near(person, time + f64::from(i))));
    let time = std::iter::repeat_with(|| 4.0 + random.f64() * (end - 45.0)).find(is_clear).unwrap();
    let mut street = Street::new(&robot(planner), start, people.to_vec());
    street.time = time;
    (street, Pose::new(goal_x, goal_y, start.yaw))
}

/// The tracks against the truth, cycle by cycle.
#[derive(Default)]
struct Score {
    /// Of those who walk within 5 m and inside the laser's sweep, hidden or not.
    walkers: usize,
    found: usize,
    tracks: usize,
    false_tracks: usize,
    velocity_errors: Vec<f64>,
    delays: Vec<f64>,
    /// Since when each person of this crossing has been such a walker; none once they have had a track.
    waiting: BTreeMap<usize, Option<f64>>,
}

impl Score {
    fn add(&mut self, street: &Street, snapshot: &Snapshot) {
        let (now, time) = (snapshot.time.seconds(), street.time);
        let obstacles = snapshot.scene.as_ref().unwrap().obstacles.iter();
        let mut tracks: Vec<_> = obstacles.map(|it| (it.bounding_circle().0 + it.shift(now), it.velocity)).collect();
        tracks.retain(|track| (track.0 - street.pose.position()).norm() < 5.0 + MATCH);
        self.tracks += tracks.len();
        for (id, person) in street.people.iter().enumerate().filter(|(_, person)| person.is_there(time)) {
            let (position, velocity) = (person.position(time), person.velocity(time + 0.2));
            let distances = tracks.iter().map(|track| (track.0 - position).norm()).enumerate();
            let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, distance)| *distance < MATCH);
            let track = nearest.map(|(index, _)| tracks.swap_remove(index));
            let is_in_view =
                (position - street.pose.position()).norm() < 5.0 && street.pose.bearing(position).abs() < 2.3;
            if is_in_view && velocity.norm() > 0.3 {
                self.walkers += 1;
                let since = self.waiting.entry(id).or_insert(Some(time));
                if let Some((_, tracked)) = track {
                    self.found += 1;
                    self.velocity_errors.push((tracked - velocity).norm());
                    // Those who were tracked from afar say nothing of how long it takes.
                    self.delays.extend(since.take().map(|since| time - since).filter(|&delay| delay > 0.0));
                }
            }
        }
        self.false_tracks += tracks.iter().filter(|track| (track.0 - street.pose.position()).norm() < 5.0).count();
    }
}

fn median_and_95(values: &mut [f64]) -> [f64; 2] {
    values.sort_by(f64::total_cmp);
    [50, 95].map(|percent| values[values.len() * percent / 100])
}

fn cross(planner: PlannerKind) -> [usize; 3] {
    let (mut score, mut trips, mut last) = (Score::default(), Vec::new(), None);
    for people in &recordings() {
        for number in 0..50 {
            let (mut street, goal) = crossing(people, number, planner);
            // One controller drives them all, and keeps what it has learnt of the base.
            street.controller = last.take().unwrap_or(street.controller);
            score.waiting.clear();
            let trip = street.drive(goal, |street, snapshot, _| {
                score.add(street, snapshot);
            });
            trips.push(trip);
            street.controller.clear_plan();
            last = Some(street.controller);
        }
    }
    let count = |holds: fn(&Trip) -> bool| trips.iter().filter(|trip| holds(trip)).count();
    let [arrived, at_fault, touched] = [count(|it| it.arrived), count(|it| it.at_fault), count(|it| it.touched)];
    let mean = trips.iter().filter(|trip| trip.arrived).map(|trip| trip.seconds).sum::<f64>() / arrived as f64;
    println!(
        "{planner:?}: {arrived} of {} arrived in {mean:.1} s, {at_fault} at fault, {touched} touched",
        trips.len()
    );
    println!(
        "found {:.1}%, false {:.1}%; median and 95th percentile of the velocity's error {:.2?} m/s, of the delay {:.2?} s",
        100.0 * score.found as f64 / score.walkers as f64,
        100.0 * score.false_tracks as f64 / score.tracks as f64,
        median_and_95(&mut score.velocity_errors),
        median_and_95(&mut score.delays),
    );
    [arrived, at_fault, touched]
}

#[test]
#[ignore = "a measurement that needs ../shared"]
fn teb_crosses_the_crowds() {
    let [arrived, at_fault, touched] = cross(PlannerKind::Teb);
    assert!(arrived >= 98 && at_fault <= 1 && touched <= 15);
}

#[test]
#[ignore = "a measurement that needs ../shared"]
fn dwa_crosses_the_crowds() {
    let [_, at_fault, _] = cross(PlannerKind::Dwa);
    assert!(at_fault <= 3);
}
