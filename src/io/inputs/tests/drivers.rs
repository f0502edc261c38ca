//! Scans as real drivers and filters send them.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::UnitQuaternion;

use super::rig::*;
use super::scans::{next, occupied, rig, scan, scanning, seen};
use crate::geometry::{Point, Pose};
use crate::io::inputs::msg::{LaserScan, TfMessage};
use crate::io::inputs::{Message, Time};

const NAN: f32 = f32::NAN;
const INF: f32 = f32::INFINITY;

/// All beams give `range`, but for those of `sector`, in degrees.
fn with_sector(stamp: Time, range: f32, sector: Range<i32>, value: f32) -> LaserScan {
    let mut ranges = vec![range; 360];
    sector.for_each(|degrees| ranges[degrees.rem_euclid(360) as usize] = value);
    LaserScan { ranges, ..scan(stamp, &[]) }
}

fn set(rig: &mut Rig, name: &str, value: impl Into<crate::params::Value>) {
    let mut params = scanning();
    params.set(name, value).unwrap();
    rig.inputs.set_params(&params);
}

fn a_second_of(rig: &mut Rig, scan: impl Fn(Time) -> LaserScan) -> Vec<[i32; 2]> {
    (0..10).map(|_| next(rig, &scan)).last().unwrap()
}

#[test]
fn a_sector_that_has_never_had_an_echo_is_unseen_and_the_log_says_what_to_set() {
    for filler in [NAN, 0.0, 0.002, 11.0] {
        let mut rig = rig();
        a_second_of(&mut rig, |now| with_sector(now, 5.0, -30..31, filler));
        assert_eq!(seen(&mut rig, [[1.0, 0.0], [0.0, 1.0]]), [false, true], "with {filler}");
        let [notice] = &rig.inputs.notices()[..] else { panic!("with {filler}") };
        assert!(notice.contains("from -30° to 30°") && notice.contains("`inf_is_valid: true`"), "{notice}");
        set(&mut rig, "inf_is_valid", true);
        next(&mut rig, |now| with_sector(now, 5.0, -30..31, filler));
        assert_eq!(seen(&mut rig, [[1.0, 0.0]]), [true]);
        next(&mut rig, |now| with_sector(now, 0.0, 0..0, 0.0));
        assert!(rig.inputs.notices().is_empty());
    }
}

#[test]
fn beams_that_have_had_an_echo_see_open_space_until_they_fall_silent_all_at_once() {
    let ahead = |rig: &mut Rig, x: f64, scan: LaserScan| {
        rig.take(Message::Odometry(odometry(rig.now, Pose::new(x, 0.0, 0.0))));
        rig.take(Message::Scan(scan));
        seen(rig, [[x + 1.0, 0.0]])
    };
    for (widening, is_seen) in [(10, true), (180, false)] {
        let mut rig = rig();
        for half in (0..=180).step_by(widening) {
            next(&mut rig, |now| with_sector(now, 5.0, -half..half, NAN));
        }
        let scan = with_sector(rig.now, NAN, 0..0, NAN);
        assert_eq!(ahead(&mut rig, 20.0, scan), [is_seen]);
    }
}

#[test]
fn a_masked_sector_never_erases_a_post() {
    for (elsewhere, filler) in [(5.0, 11.0), (INF, 11.0), (5.0, NAN), (INF, NAN), (5.0, 0.0), (5.0, INF), (NAN, 0.0)] {
        let mut rig = rig();
        next(&mut rig, |now| with_sector(now, elsewhere, 179..182, 0.6));
        assert!(a_second_of(&mut rig, |now| with_sector(now, elsewhere, 135..225, filler)).contains(&[-60, 0]));
    }
}

#[test]
fn what_turns_out_of_a_view_that_is_padded_with_infinity_is_remembered_and_the_padding_is_unseen() {
    let mut rig = rig();
    rig.static_tf("base_link", "laser", ORIGIN);
    let mut view = with_sector(rig.now, INF, -40..40, 5.0);
    view.ranges[30] = 1.03;
    next(&mut rig, |now| LaserScan { ranges: view.ranges, ..scan(now, &[]) });
    for _ in 0..10 {
        rig.pass(0.1);
        rig.take(Message::Odometry(odometry(rig.now, Pose::new(0.0, 0.0, -0.5))));
        rig.take(Message::Scan(with_sector(rig.now, INF, -40..40, 5.0)));
        assert_eq!(occupied(&mut rig), [[85, 50]]);
    }
    assert_eq!(seen(&mut rig, [[1.0, 0.0], [-1.0, 0.0]]), [true, false]);
}

#[test]
fn one_obstacle_straight_ahead_in_the_open_is_not_taken_for_the_whole_view() {
    let mut rig = rig();
    next(&mut rig, |now| with_sector(now, INF, -10..10, 2.0));
    assert_eq!(seen(&mut rig, [[1.0, 1.0], [-1.0, 0.0]]), [true; 2]);
}

#[test]
fn what_is_taken_away_goes_whatever_stands_for_no_echo_unless_inf_is_not_valid() {
    for (no_echo, inf_is_valid) in [(INF, "auto"), (NAN, "auto"), (0.0, "auto"), (10.0, "true"), (INF, "false")] {
        let mut rig = rig();
        set(&mut rig, "inf_is_valid", inf_is_valid);
        next(&mut rig, |now| with_sector(now, no_echo, 0..3, 1.0));
        let is_gone = a_second_of(&mut rig, |now| with_sector(now, no_echo, 0..0, 0.0)).is_empty();
        assert_eq!(is_gone, inf_is_valid != "false", "with {no_echo}");
    }
}

#[test]
fn a_standoff_that_is_too_near_to_measure_is_no_phantom() {
    for (range_min, least) in [(0.1, 0.25), (0.25, 0.25), (0.25, 0.0)] {
        let mut rig = rig();
        set(&mut rig, "obstacle_min_range", least);
        let standoff = |now| LaserScan { range_min, ..with_sector(now, 5.0, 90..100, -INF) };
        assert!(next(&mut rig, standoff).is_empty());
    }
}

#[test]
fn what_comes_too_near_to_measure_is_an_obstacle() {
    let mut rig = rig();
    next(&mut rig, |now| LaserScan { range_min: 0.25, ..with_sector(now, 5.0, 0..0, 0.0) });
    assert_eq!(next(&mut rig, |now| LaserScan { range_min: 0.25, ..with_sector(now, 5.0, 0..1, -INF) }), [[25, 0]]);
}

#[test]
fn a_return_from_inside_the_footprint_is_ignored_with_one_warning_though_noise_puts_it_outside() {
    let mut rig = rig();
    for range in [0.18, 0.19, 0.22, 0.18, 0.21] {
        assert!(next(&mut rig, |now| scan(now, &[(0, range)])).is_empty(), "at {range}");
    }
    let [notice] = &rig.inputs.notices()[..] else { panic!() };
    assert!(notice.contains("inside the footprint"), "{notice}");
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 0.15), (90, 0.22)])), [[0, 20]]);
}

#[test]
fn an_infinite_range_max_is_clear_to_the_windows_edge() {
    let mut rig = rig();
    assert!(next(&mut rig, |now| LaserScan { range_max: INF, ..scan(now, &[]) }).is_empty());
    assert_eq!(seen(&mut rig, [[2.97, 0.0], [0.0, -2.97]]), [true; 2]);
    assert!(rig.scene().costmap.cells.iter().all(|&cell| cell == 0));
}

#[test]
fn a_range_max_that_is_only_the_greatest_reading_is_a_hit() {
    let mut rig = rig();
    next(&mut rig, |now| LaserScan { range_max: 8.0, ..with_sector(now, 0.0, 90..91, 8.0) });
    assert_eq!(next(&mut rig, |now| LaserScan { range_max: 1.0, ..with_sector(now, 0.0, 0..1, 1.0) }), [[100, 0]]);
}

#[test]
fn the_floor_is_no_wall_to_a_tilted_laser_but_a_box_is() {
    let (mut rig, tilt) = (rig(), 3.0_f64.to_radians());
    set(&mut rig, "width", 10.0);
    let mut mount = TfMessage::new(rig.now, "base_link", "laser", Pose::new(0.025, 0.025, 0.0));
    mount.transforms[0].transform.position[2] = 4.0 * tilt.tan();
    mount.transforms[0].transform.orientation = UnitQuaternion::from_euler_angles(0.0, tilt, 0.0).coords.into();
    rig.take(Message::TfStatic(mount));
    let floor = |degrees: i32| (4.0 / tilt.cos() / f64::from(degrees).to_radians().cos()) as f32;
    let mut ranges: Vec<_> =
        (0..360).map(|it| if (0.0..10.0).contains(&floor(it)) { floor(it) } else { INF }).collect();
    ranges[0] = 2.0;
    assert_eq!(next(&mut rig, |now| LaserScan { ranges, ..scan(now, &[]) }), [[200, 0]]);
    assert_eq!(seen(&mut rig, [[3.5, 1.0]]), [true]);
}

#[test]
fn the_ranges_for_marking_and_clearing_hold() {
    let mut rig = rig();
    set(&mut rig, "obstacle_max_range", 2.0);
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.0), (90, 1.8), (180, 2.2)])), [[100, 0], [0, 180]]);
    set(&mut rig, "sensor_overrides", vec!["scan raytrace_max_range 1.5".to_owned()]);
    assert_eq!(a_second_of(&mut rig, |now| with_sector(now, 5.0, 0..0, 0.0)), [[0, 180]]);
}

/// A laser at 10 Hz that turns at 1 rad/s in a room of 4 m by 5 m leaves its walls where they are, and learns its order
/// and whether the odometry leads.
#[test]
fn a_sweep_is_deskewed_whichever_way_it_runs() {
    let cases = [(false, 0.0, 0.0), (true, 0.0, 0.0), (false, 0.3, 0.0), (true, 0.3, 0.0), (false, 0.3, 0.15)];
    for (is_backwards, rests, lead) in cases {
        let (mut rig, mut random) = (rig(), fastrand::Rng::with_seed(1));
        rig.static_tf("base_link", "laser", ORIGIN);
        set(&mut rig, "command_delay", if rests > 0.0 { 0.15 } else { 0.0 });
        let heading = |time: f64| (time - rests).max(0.0);
        for number in 0..15 {
            let start = 0.1 * f64::from(number);
            let range = |beam: i32| {
                let moment = start + 0.1 * f64::from(if is_backwards { 359 - beam } else { beam }) / 359.0;
                let (y, x) = (heading(moment) + TAU * f64::from(beam) / 360.0).sin_cos();
                ((2.0 / x.abs()).min(2.5 / y.abs()) + 0.03 * (random.f64() - 0.5)) as f32
            };
            let ranges = (0..360).map(range).collect();
            rig.take(Message::Scan(LaserScan { ranges, time_increment: 0.1 / 359.0, ..scan(rig.now, &[]) }));
            rig.pass(0.1);
            rig.take(Message::Odometry(odometry(rig.now, Pose::new(0.0, 0.0, heading(start + 0.1 + lead)))));
            assert!(rig.scene().obstacles.is_empty());
        }
        for cell in occupied(&mut rig) {
            let place = Point::from(cell.map(|corner| f64::from(corner) / 100.0 + 0.025)).abs();
            assert!((place.x - 2.0).max(place.y - 2.5).abs() < 0.08, "{cell:?}, {is_backwards}, {rests}, {lead}");
        }
        assert_eq!(rig.inputs.notices().len(), usize::from(is_backwards || lead > 0.0));
    }
}

#[test]
fn a_localiser_that_hides_the_slip_in_its_steps_is_reported() {
    for (cycles_apart, notices) in [(1, 0), (10, 1)] {
        let mut rig = Rig::ready();
        rig.take(Message::Plan(straight_path("map")));
        for cycle in 0..40 {
            rig.pass(0.05);
            rig.costmap();
            let twist = crate::geometry::Twist::new(1.0, 0.0, 0.0);
            rig.take(Message::Odometry(crate::io::inputs::msg::Odometry::new(
                rig.now,
                "odom",
                "base_link",
                ORIGIN,
                twist,
            )));
            rig.tf("map", "odom", Pose::new(0.02 * f64::from(cycle / cycles_apart * cycles_apart), 0.0, 0.0));
            rig.scene();
        }
        assert_eq!(rig.inputs.notices().iter().filter(|notice| notice.contains("`max_traction`")).count(), notices);
    }
}
