use super::ahead::straight_reach;
use super::legs::{Headings, Legs};
use super::{Plan, PoseFilter, Progress, ProgressTimer};
use crate::geometry::{Point, Pose, Twist};
use crate::params::Params;
use crate::robot::{Body, Input};

fn legs(poses: &[[f64; 3]]) -> Vec<(f64, bool)> {
    let plan = Legs::new(&poses.iter().map(|&[x, y, yaw]| Pose::new(x, y, yaw)).collect::<Vec<_>>(), 0.05);
    plan.legs.iter().map(|leg| ((leg.end * 100.0).round() / 100.0, leg.faces_back)).collect()
}

#[test]
fn a_reversal_is_a_cusp_and_the_headings_give_the_gear() {
    assert_eq!(legs(&[[0., 0., 0.], [1., 0., 0.], [1., 0., 0.], [0.5, 0., 0.]]), [(1.0, false), (1.5, true)]);
}

#[test]
fn a_turn_on_the_spot_ends_a_leg_only_if_the_gear_changes() {
    let spin = |y: f64| legs(&[[0., 0., 0.], [2., 0., 0.], [2., 0., 1.57], [2., y, 1.57]]);
    assert_eq!(spin(-2.0), [(2.0, false), (4.0, true)]);
    assert_eq!(spin(2.0), [(4.0, false)]);
}

#[test]
fn headings_that_were_never_set_tell_no_gear() {
    let headings =
        |y: f64, yaw: f64| Legs::new(&[0., 1., 2., 3., 4., 5.].map(|i| Pose::new(-i, y * i, yaw)), 0.05).headings;
    assert_eq!([headings(0.3, 0.0), headings(0.0, 0.0)], [Headings::Unrelated, Headings::Doubtful]);
    assert_eq!(headings(0.3, -0.29), Headings::Meant);
}

#[test]
fn a_hairpin_and_a_twitch_at_the_goal_are_no_cusps() {
    assert_eq!(legs(&[[0., 0., 0.], [2., 0., 0.], [2., 0.5, 0.], [0., 0.5, 0.]]).len(), 1);
    assert_eq!(legs(&[[0., 0., 0.], [2., 0., 0.], [1.97, 0., 0.]]).len(), 1);
}

fn found_at(points: &[[f64; 2]], x: f64, y: f64) -> f64 {
    let poses: Vec<Pose> = points.iter().map(|&[x, y]| Pose::new(x, y, 0.0)).collect();
    let body = Body::new(&Params::default());
    let mut progress = Progress::new(Plan::new(&poses).unwrap(), &body);
    progress.advance(&Pose::new(x, y, 0.0), &body);
    progress.station()
}

#[test]
fn a_resent_plan_is_taken_up_where_the_robot_is() {
    assert_eq!(found_at(&[[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]], 12.0, 0.1), 12.0);
}

#[test]
fn a_loop_begins_at_its_start_even_if_its_end_is_nearer() {
    assert_eq!(found_at(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [0.0, 0.0]], 0.0, 0.1), 0.0);
}

/// The greatest sideways error of the steady pose in the last of 4 s at 0.5 m/s, where the true offset is `truth`.
fn error(noise: f64, truth: impl Fn(f64) -> f64) -> f64 {
    let (mut steady, mut random) = (PoseFilter::default(), fastrand::Rng::with_seed(1));
    let errors = (0..80).map(|i| f64::from(i) * 0.05).map(|time| {
        let pose = Pose::new(0.5 * time, truth(time) + noise * (2.0 * random.f64() - 1.0), 0.0);
        let found = steady.filter(&Input::new(time, pose, Twist::new(0.5, 0.0, 0.0)), pose);
        if time < 3.0 { 0.0 } else { (found.y - truth(time)).abs() }
    });
    errors.fold(0.0, f64::max)
}

#[test]
fn noise_is_damped_but_slip_and_a_jump_are_followed_at_once() {
    assert!(error(0.02, |_| 0.0) < 0.01);
    assert_eq!(error(0.0, |time| 0.2 * time), 0.0);
    assert_eq!(error(0.0, |time| if time > 3.5 { 0.3 } else { 0.0 }), 0.0);
}

#[test]
fn swaying_in_one_place_stops_counting_as_progress() {
    let mut watch = ProgressTimer::default();
    let idle: Vec<f64> = (0..20).map(|i| watch.update(&Pose::new(0.0, 0.0, f64::from(i % 2)), 1.0, 0.5, 0.5)).collect();
    assert_eq!((idle[5], idle[19]), (0.0, 12.0));
    assert_eq!(watch.update(&Pose::new(0.6, 0.0, 0.0), 1.0, 0.5, 0.5), 0.0);
}

#[test]
fn the_reach_ends_soon_after_a_corner_and_never_on_a_zigzag() {
    let corner: Vec<Point> =
        (0..40).map(|i| Point::new(f64::from(i.min(20)), f64::from((i - 20).max(0))) * 0.1).collect();
    assert_eq!(straight_reach(&corner, 0.35), 23);
    let zigzag: Vec<Point> = (0..40).map(|i| Point::new(f64::from(i), f64::from(i % 2)) * 0.1).collect();
    assert_eq!(straight_reach(&zigzag, 0.35), 39);
}

#[test]
fn a_pause_in_a_taught_path_is_no_cusp_and_adds_no_length() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut poses: Vec<[f64; 3]> = (0..=40).map(|i| [0.05 * f64::from(i), 0.0, 0.0]).collect();
    poses.splice(20..20, (0..600).map(|_| [0.985 + 0.03 * random.f64(), 0.03 * random.f64() - 0.015, 0.0]));
    assert!(matches!(legs(&poses)[..], [(length, false)] if length < 2.15), "{:?}", legs(&poses));
}
