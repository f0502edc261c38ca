//! Grids from scans and maps.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::rig::*;
use crate::geometry::{Point, Pose};
use crate::io::inputs::msg::{Header, LaserScan, OccupancyGrid, TfMessage};
use crate::io::inputs::sensors::MOST_SENSORS;
use crate::io::inputs::{Message, Time};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::perception::Beams;
use crate::world::{Costmap, Sight};

pub fn scanning() -> Params {
    params(|params| params.inputs.obstacle_source = ObstacleSource::Scan)
}

/// With the laser off the corners of the cells.
pub fn rig() -> Rig {
    let mut rig = Rig::new(&scanning());
    rig.static_tf("base_link", "laser", Pose::new(0.025, 0.025, 0.0));
    rig.odometry();
    rig
}

/// A beam for each degree, of which those in `returns` meet something.
pub fn scan(stamp: Time, returns: &[(usize, f32)]) -> LaserScan {
    let mut ranges = vec![f32::INFINITY; 360];
    returns.iter().for_each(|&(degrees, range)| ranges[degrees] = range);
    let (header, angle_increment) = (Header::new(stamp, "laser"), (TAU / 360.0) as f32);
    LaserScan { header, angle_increment, range_min: 0.1, range_max: 10.0, ranges, ..Default::default() }
}

/// The corners of the occupied cells, in centimetres.
pub fn occupied(rig: &mut Rig) -> Vec<[i32; 2]> {
    let grid = rig.scene().costmap;
    let corner = |at| grid.origin.position() + Point::new((at % grid.width) as f64, (at / grid.width) as f64) * 0.05;
    let cells = (0..grid.cells.len()).filter(|&at| grid.cells[at] == 100);
    cells.map(|at| corner(at).map(|metres| (metres * 100.0).round() as i32).into()).collect()
}

/// Whether each of `places` has been seen to be free.
pub fn seen<const N: usize>(rig: &mut Rig, places: [[f64; 2]; N]) -> [bool; N] {
    let sight = rig.inputs.snapshot(rig.now).sight.ages.unwrap();
    let cell = |place: f64, corner: f64| ((place - corner) / 0.05) as usize;
    places.map(|[x, y]| sight.cells[cell(y, sight.origin.y) * sight.width + cell(x, sight.origin.x)] >= 0)
}

/// Sends a scan a tenth of a second after the last, and gives the occupied cells.
pub fn next(rig: &mut Rig, scan: impl FnOnce(Time) -> LaserScan) -> Vec<[i32; 2]> {
    rig.pass(0.1);
    rig.odometry();
    rig.take(Message::Scan(scan(rig.now)));
    occupied(rig)
}

fn in_frame(frame: &str, scan: LaserScan) -> LaserScan {
    LaserScan { header: Header::new(scan.header.stamp, frame), ..scan }
}

#[test]
fn a_return_is_marked_until_two_scans_have_echoes_from_behind_it() {
    let mut rig = rig();
    rig.waits("waiting for the scan");
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.0)])), [[100, 0]]);
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.5)])), [[100, 0], [150, 0]]);
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.5)])), [[150, 0]]);
}

#[test]
fn noise_in_front_of_a_surface_goes_with_the_next_scan() {
    let mut rig = rig();
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 0.97)])), [[95, 0]]);
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 0.99)])), [[100, 0]]);
}

#[test]
fn what_gives_no_echo_stays_for_half_a_second() {
    let mut rig = rig();
    for _ in 0..2 {
        next(&mut rig, |now| scan(now, &[(0, 0.5)]));
        (0..5).for_each(|_| assert_eq!(next(&mut rig, |now| scan(now, &[])), [[50, 0]]));
    }
    next(&mut rig, |now| scan(now, &[]));
    assert!(next(&mut rig, |now| scan(now, &[])).is_empty());
}

#[test]
fn a_laser_clears_what_another_has_hit_only_if_they_are_at_one_height() {
    for (height, cells) in [(0.02, 1), (0.5, 2)] {
        let mut rig = rig();
        let mut mount = TfMessage::new(rig.now, "base_link", "other", Pose::new(0.025, 0.025, 0.0));
        mount.transforms[0].transform.position[2] = height;
        rig.take(Message::TfStatic(mount));
        next(&mut rig, |now| scan(now, &[(0, 1.0)]));
        next(&mut rig, |now| in_frame("other", scan(now, &[(0, 2.0)])));
        assert_eq!(next(&mut rig, |now| in_frame("other", scan(now, &[(0, 2.0)]))).len(), cells);
    }
}

#[test]
fn each_laser_has_its_own_order_and_freshness() {
    let mut rig = rig();
    rig.inputs.expect_sensors(vec!["front".into(), "back".into()]);
    rig.static_tf("base_link", "rear", Pose::new(0.025, 0.025, PI));
    let half = |stamp| LaserScan { ranges: vec![1.0], ..scan(stamp, &[]) };
    rig.inputs.take_from(rig.now, "back", Message::Scan(in_frame("rear", half(rig.now)))).unwrap();
    rig.waits("waiting for the scan on front");
    rig.inputs.take_from(rig.now, "front", Message::Scan(half(rig.now.after(-0.1)))).unwrap();
    assert_eq!(occupied(&mut rig), [[-100, 0], [100, 0]]);
    let refusal = rig.inputs.take_from(rig.now, "front", Message::Scan(half(rig.now.after(-0.2)))).unwrap_err();
    assert!(refusal.to_string().contains("on front, its stamp is out of order"), "{refusal}");
    rig.pass(0.9);
    rig.odometry();
    rig.inputs.take_from(rig.now, "back", Message::Scan(in_frame("rear", half(rig.now)))).unwrap();
    rig.waits("the scan of 'laser' on front is stale");
}

#[test]
fn a_stray_scan_in_an_unknown_frame_is_forgotten_and_the_lasers_are_limited() {
    let mut rig = rig();
    rig.take(Message::Scan(in_frame("stray", scan(rig.now, &[]))));
    for _ in 0..16 {
        rig.pass(0.1);
        rig.take(Message::Scan(scan(rig.now, &[])));
    }
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.0)])), [[100, 0]]);
    (1..MOST_SENSORS).for_each(|number| rig.take(Message::Scan(in_frame(&number.to_string(), scan(rig.now, &[])))));
    rig.refuses(Message::Scan(in_frame("more", scan(rig.now, &[]))), "more than the limit");
}

#[test]
fn each_beam_of_a_turning_laser_is_placed_at_its_own_moment() {
    for (time_increment, wanted) in [(0.1 / 359.0, [-200, -25]), (0.0, [-200, 0]), (f32::NAN, [-200, 0])] {
        let mut rig = rig();
        rig.static_tf("base_link", "laser", ORIGIN);
        rig.take(Message::Scan(LaserScan { time_increment, ..scan(rig.now, &[(179, 1.99)]) }));
        rig.pass(0.1);
        rig.take(Message::Odometry(odometry(rig.now, Pose::new(0.0, 0.0, 0.25))));
        assert_eq!(occupied(&mut rig), [wanted]);
    }
}

#[test]
fn a_sweep_in_which_the_odometry_is_reset_is_not_smeared_along_the_jump() {
    let mut rig = rig();
    let returns: Vec<_> = (0..360).map(|degrees| (degrees, 1.0)).collect();
    rig.take(Message::Scan(LaserScan { time_increment: 0.1 / 359.0, ..scan(rig.now, &returns) }));
    rig.pass(0.1);
    rig.take(Message::Odometry(odometry(rig.now, Pose::new(60.0, 0.0, 0.0))));
    assert_eq!(occupied(&mut rig), [[0; 2]; 0]);
}

#[test]
fn what_is_hidden_or_outside_the_sweep_is_unseen() {
    let mut rig = rig();
    let mut ahead = LaserScan { angle_min: -FRAC_PI_2 as f32, ranges: vec![f32::INFINITY; 181], ..scan(rig.now, &[]) };
    ahead.ranges[80..100].fill(1.0);
    ahead.ranges[20..40].fill(f32::NAN);
    ahead.ranges[140..160].fill(0.0);
    rig.take(Message::Scan(ahead));
    let sight = rig.inputs.snapshot(rig.now).sight.ages.unwrap();
    let at = |[x, y]: [f64; 2]| sight.cells[((y + 3.0) / 0.05) as usize * 120 + ((x + 3.0) / 0.05) as usize];
    assert_eq!([[0.5, 0.0], [2.0, 1.0], [-0.1, 0.0]].map(at), [0; 3]);
    assert_eq!([[1.5, 0.0], [-0.5, 0.0], [1.0, -1.7], [1.0, 1.7]].map(at), [-1; 4]);
}

#[test]
fn what_has_left_the_view_grows_old_and_the_ground_under_the_robot_does_not() {
    let mut rig = rig();
    rig.take(Message::Scan(scan(rig.now, &[])));
    for _ in 0..30 {
        rig.inputs.snapshot(rig.now);
        rig.pass(0.1);
        rig.odometry();
        rig.take(Message::Scan(LaserScan { ranges: vec![f32::INFINITY; 90], ..scan(rig.now, &[]) }));
    }
    let sight = rig.inputs.snapshot(rig.now).sight.ages.unwrap();
    let ticks = |[x, y]: [f64; 2]| sight.cells[((y + 3.0) / 0.05) as usize * 120 + ((x + 3.0) / 0.05) as usize];
    let [ahead, under, behind] = [[1.0, 1.0], [-0.1, 0.0], [-1.0, 0.0]].map(|at| f64::from(ticks(at)) * Sight::TICK);
    assert!(ahead == 0.0 && under <= Sight::TICK && behind == 3.0, "{ahead} {under} {behind}");
}

#[test]
fn a_failed_beam_neither_marks_nor_clears() {
    let mut rig = rig();
    rig.take(Message::Scan(scan(rig.now, &[(0, 2.5)])));
    for failed in [f32::NAN, 0.0, 0.05, -1.0] {
        rig.take(Message::Scan(scan(rig.now, &[(0, failed)])));
        assert_eq!(occupied(&mut rig), [[250, 0]]);
    }
}

#[test]
fn what_is_too_near_to_measure_is_an_obstacle_unless_it_is_the_body() {
    let mut rig = rig();
    rig.take(Message::Scan(scan(rig.now, &[(0, f32::NEG_INFINITY)])));
    assert!(occupied(&mut rig).is_empty());
    rig.take(Message::Scan(LaserScan { range_min: 0.5, ..scan(rig.now, &[(0, f32::NEG_INFINITY)]) }));
    assert_eq!(occupied(&mut rig), [[50, 0]]);
}

#[test]
fn what_has_left_the_sweep_is_remembered_while_the_window_moves() {
    let mut rig = rig();
    rig.take(Message::Scan(scan(rig.now, &[(90, 0.5)])));
    rig.scene();
    for (x, y, remembered) in [(1.0, -0.7, true), (-0.4, 2.3, true), (-3.5, 0.0, false), (0.0, 0.0, false)] {
        rig.pass(0.1);
        rig.take(Message::Odometry(odometry(rig.now, Pose::new(x, y, 0.0))));
        rig.take(Message::Scan(LaserScan { ranges: vec![f32::INFINITY; 10], ..scan(rig.now, &[]) }));
        assert_eq!(occupied(&mut rig), &[[0, 50]][..usize::from(remembered)]);
    }
}

#[test]
fn a_scan_is_placed_where_the_robot_was_at_its_stamp() {
    let mut rig = rig();
    rig.pass(0.1);
    rig.take(Message::Scan(scan(rig.now, &[(0, 1.0)])));
    rig.pass(0.1);
    rig.take(Message::Odometry(odometry(rig.now, Pose::new(1.0, 0.0, 0.0))));
    assert_eq!(occupied(&mut rig), [[150, 0]]);
}

#[test]
fn so_is_one_that_overtakes_a_simulated_clock_whether_that_catches_up_or_not() {
    for step in [0.2, 0.0] {
        let (mut rig, mut params) = (rig(), scanning());
        params.server.use_sim_time = true;
        rig.inputs.set_params(&params);
        rig.take(Message::Scan(scan(rig.now.after(0.1), &[(0, 1.0)])));
        rig.take(Message::Odometry(odometry(rig.now.after(0.2), Pose::new(1.0, 0.0, 0.0))));
        rig.pass(step);
        assert_eq!(occupied(&mut rig), [[150, 0]], "after a step of {step} s");
    }
}

#[test]
fn a_laser_that_hangs_upside_down_sweeps_the_other_way() {
    let mut rig = rig();
    let mut mount = TfMessage::new(rig.now, "base_link", "laser", Pose::new(0.025, 0.025, 0.0));
    mount.transforms[0].transform.orientation = [1.0, 0.0, 0.0, 0.0];
    rig.take(Message::TfStatic(mount));
    rig.take(Message::Scan(scan(rig.now, &[(90, 1.0)])));
    assert_eq!(occupied(&mut rig), [[0, -100]]);
}

#[test]
fn beyond_the_lasers_range_the_grid_is_unknown() {
    let mut rig = rig();
    rig.take(Message::Scan(LaserScan { range_max: 1.0, ..scan(rig.now, &[(0, 1.0)]) }));
    let cells = &rig.scene().costmap.cells;
    let free = cells.iter().filter(|&&cell| cell == 0).count() as f64 * 0.05 * 0.05;
    assert!((free - PI).abs() < 0.05 && cells.iter().all(|&cell| cell <= 0), "{free}");
}

#[test]
fn a_scan_that_stops_or_cannot_be_placed_is_named() {
    let mut rig = rig();
    rig.take(Message::Scan(LaserScan { header: Header::new(rig.now, "lidar"), ..scan(rig.now, &[]) }));
    rig.waits("the frame 'lidar' is unknown");
    rig.static_tf("base_link", "lidar", ORIGIN);
    rig.scene();
    rig.pass(0.9);
    rig.odometry();
    rig.waits("the scan is stale");
}

#[test]
fn scans_that_make_no_sense_are_refused() {
    let mut rig = rig();
    let good = scan(rig.now, &[]);
    for (bad, cause) in [
        (LaserScan { ranges: vec![], ..good.clone() }, "no beams"),
        (LaserScan { ranges: vec![1.0; Beams::MOST + 1], ..good.clone() }, "over the limit"),
        (LaserScan { angle_increment: 0.0, ..good.clone() }, "angle_increment"),
        (LaserScan { angle_min: f32::NAN, ..good.clone() }, "not finite"),
        (LaserScan { range_max: 0.0, ..good.clone() }, "from 0.1 to 0"),
    ] {
        rig.refuses(Message::Scan(bad), cause);
    }
}

#[test]
fn a_maps_walls_are_placed_by_tf_and_no_beam_clears_them() {
    let mut rig = rig();
    let map = Costmap::new(Pose::new(2.0, 0.0, 0.0), 0.05, 3, 1, vec![100, -1, 50]).unwrap();
    rig.take(Message::Map(OccupancyGrid::new(Time::ZERO, "map", map)));
    rig.take(Message::Scan(scan(rig.now, &[])));
    rig.waits("the frame 'map' is unknown");
    rig.tf("map", "odom", Pose::new(3.0, 0.0, PI));
    assert_eq!(occupied(&mut rig), [[95, -5]]);
}

#[test]
fn an_obstacle_that_map_and_scan_place_a_little_apart_is_drawn_once_where_the_scan_has_it() {
    let mut rig = rig();
    let map = Costmap::new(Pose::new(1.0, 0.0, 0.0), 0.05, 1, 1, vec![100]).unwrap();
    rig.take(Message::Map(OccupancyGrid::new(Time::ZERO, "odom", map)));
    rig.take(Message::Scan(scan(rig.now, &[(0, 1.2)])));
    assert_eq!(occupied(&mut rig), [[120, 0]]);
    next(&mut rig, |now| scan(now, &[(0, 1.5)]));
    assert_eq!(next(&mut rig, |now| scan(now, &[(0, 1.5)])), [[100, 0], [150, 0]]);
}

#[test]
fn a_thin_wall_of_a_map_stays_closed_at_any_resolution_and_angle() {
    for (resolution, yaw) in [(0.02, 0.3), (0.05, 0.0), (0.05, 0.7), (0.051, 0.5), (0.1, -0.7)] {
        let mut rig = rig();
        rig.inputs.rely_on_map();
        let cells = (20.0 / resolution) as usize;
        let wall = Costmap::new(Pose::new(-10.0, 1.0, 0.0), resolution, cells, 1, vec![100; cells]).unwrap();
        rig.take(Message::Map(OccupancyGrid::new(Time::ZERO, "map", wall)));
        rig.static_tf("odom", "map", Pose::new(0.0, 0.0, FRAC_PI_2 + yaw));
        let mut rows: Vec<i32> = occupied(&mut rig).into_iter().map(|[_, y]| y).filter(|y| y.abs() <= 100).collect();
        rows.dedup();
        assert_eq!(rows.len(), 41, "at {resolution} m and {yaw} rad");
    }
}
