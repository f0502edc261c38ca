//! The simulated base, odometry and lasers, against arithmetic.

use std::convert::Infallible;
use std::path::Path;

use super::run::{Run, course, params_of};
use crate::geometry::{Point, Twist};
use crate::io::inputs::Message;
use crate::io::inputs::msg::LaserScan;
use crate::params::{Params, PlannerKind};
use crate::tools::sim::base::Base;
use crate::tools::sim::laser::Laser;
use crate::tools::sim::odometry::Odometer;
use crate::tools::sim::referee::Mover;
use crate::tools::sim::timer::CycleTimer;
use crate::tools::sim::{BaseFile, Clock, Course, Ends, Episode, Outcome, Scene, Summary};

const ENDS: &str = "start: [0, 0, 0]\ngoal: [4, 0, 0]\nplan: [[0, 0], [4, 0]]\n";
const OPEN: &str = "shapes: []\ndelay: 0\nacceleration: [100, 100]\nbraking: [100, 100]\n";
const WALL: &str = "shapes: [{box: [2, -20, 2.2, 20]}]\ndelay: 0\nacceleration: [1000, 1000]\n";

/// A base with its sensors, driven by hand.
struct Bench {
    base: Base,
    odometer: Odometer,
    lasers: Vec<Laser>,
    scene: Scene,
}

impl Bench {
    fn new(keys: &str) -> Self {
        let (course, params) = (course(&format!("{ENDS}{keys}")), Params::default());
        let base = Base::new(&params, &course.base, course.start, course.seed);
        let lasers = course.lasers.iter().enumerate().map(|(i, model)| Laser::new(model.clone(), i, 0)).collect();
        let (odometer, scene) =
            (Odometer::new(course.odometry, &params, &base, 0), Scene::new(&course, &params).unwrap());
        Self { base, odometer, lasers, scene }
    }

    fn drive(&mut self, vx: f64, wz: f64, steps: usize) -> &mut Self {
        self.base.command(self.base.time(), Twist::new(vx, 0.0, wz));
        self.odometer.command = Twist::new(vx, 0.0, wz);
        for _ in 0..steps {
            self.base.step();
            self.odometer.note_step(&self.base);
            self.lasers.iter_mut().for_each(|laser| laser.note_step(&self.base, &self.scene));
        }
        self
    }

    fn scan(&mut self, laser: usize) -> Option<LaserScan> {
        let Message::Scan(scan) = self.lasers[laser].delivered(self.base.time())? else { return None };
        Some(scan)
    }
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[test]
fn open_loop_odometry_runs_ahead_of_a_late_base_and_amcl_corrects_it_in_steps() {
    let (mut bench, mut corrections) =
        (Bench::new("shapes: []\ndelay: 0.3\nopen_loop: true\nlocaliser: amcl"), Vec::new());
    for _ in 0..60 {
        bench.drive(0.5, 0.0, 5);
        corrections.push(bench.odometer.localised_drift(&bench.base));
    }
    corrections.dedup();
    assert_near(bench.odometer.read(&bench.base).0.x - bench.base.pose.x, 0.15, 0.01);
    assert!((5..=7).contains(&corrections.len()), "{corrections:?}");
}

fn summary(keys: &str) -> Summary {
    let course = course(&format!("{ENDS}{keys}"));
    let params = params_of(&course, PlannerKind::Dwa);
    let mut episode = Episode::new(&course, &params, &course.global_plan(&params).unwrap(), Clock::Thread).unwrap();
    episode.run(|_| Ok::<_, Infallible>(())).unwrap()
}

#[test]
fn a_lagging_base_covers_63_percent_in_its_time_constant_and_comes_to_rest() {
    let mut bench = Bench::new(&format!("{OPEN}lag: [0.3, 0.15]\ngain: [0.9, 0.5]"));
    let velocity = bench.drive(1.0, 1.0, 30).base.velocity;
    assert_near(velocity.vx, 0.9 * (1.0 - (-1f64).exp()), 1e-9);
    assert_near(velocity.wz, 0.5 * (1.0 - (-2f64).exp()), 1e-9);
    assert!(bench.drive(0.0, 0.0, 250).base.is_at_rest());
}

#[test]
fn the_true_limits_hold_whatever_the_parameters_say() {
    let mut bench = Bench::new("shapes: []\ndelay: 0\nacceleration: [0.4, 0.2]\nbraking: [0.1, 0.05]");
    assert_near(bench.drive(1.0, 1.0, 100).base.velocity.vx, 0.4, 1e-9);
    assert_near(bench.drive(0.0, 0.0, 100).base.velocity.vx, 0.3, 1e-9);
    assert_near(bench.base.velocity.wz, 0.15, 1e-9);
}

#[test]
fn jitter_spreads_the_delay_over_its_range() {
    let delay = |seed| {
        let mut bench = Bench::new(&format!("shapes: []\ndelay: 0.1\ndelay_jitter: 0.1\nseed: {seed}"));
        (0..).find(|_| bench.drive(1.0, 0.0, 1).base.velocity.vx > 0.0).unwrap()
    };
    let steps: Vec<_> = (0..20).map(delay).collect();
    assert!(steps.iter().all(|steps| (10..20).contains(steps)) && steps.iter().any(|other| *other != steps[0]));
}

#[test]
fn the_body_slides_on_while_the_wheels_and_odometry_stand() {
    let mut bench = Bench::new(&format!("{OPEN}grip: 2"));
    let from = bench.drive(2.0, 0.0, 200).base.pose.x;
    let base = bench.drive(0.0, 0.0, 5).base.clone();
    let counted = bench.odometer.read(&base).0.x;
    let base = bench.drive(0.0, 0.0, 45).base.clone();
    assert_near(base.velocity.vx, 1.0, 1e-9);
    assert_near(bench.odometer.read(&base).1.vx, 0.0, 1e-9);
    let base = bench.drive(0.0, 0.0, 60).base.clone();
    assert!(base.is_at_rest());
    assert_near(base.pose.x - from, 2.0 * 2.0 / (2.0 * 2.0), 0.02);
    assert_near(bench.odometer.read(&base).0.x, counted, 1e-9);
    assert_near(bench.odometer.drift(&base).unwrap().compose(&base.pose).x, counted, 1e-9);
}

#[test]
fn a_curve_holds_within_the_grip_and_slides_outwards_beyond_it() {
    let sideways = |wz| Bench::new(&format!("{OPEN}grip: 2")).drive(2.0, 0.0, 110).drive(2.0, wz, 50).base.velocity.vy;
    assert_eq!(sideways(0.95), 0.0);
    assert!(sideways(1.5) < -0.3);
}

#[test]
fn odometry_drifts_sticks_and_is_corrected_at_the_localisers_pace() {
    let mut bench =
        Bench::new(&format!("{OPEN}odometry_drift: [0.1, 0.02]\ntwist_stuck_after: 2\nlocaliser_period: 1.5"));
    let base = bench.drive(1.0, 0.0, 100).base.clone();
    let ((pose, twist), first) = (bench.odometer.read(&base), bench.odometer.localised_drift(&base));
    assert_near(pose.x, 1.1, 1e-3);
    assert_near(pose.yaw, 0.02, 1e-9);
    assert_near(twist.vx, 1.1, 1e-9);
    let base = bench.drive(1.0, 0.0, 100).base.clone();
    assert_eq!((bench.odometer.read(&base).1, bench.odometer.localised_drift(&base)), (Twist::ZERO, first));
    let base = bench.drive(1.0, 0.0, 50).base.clone();
    assert_eq!(bench.odometer.localised_drift(&base), bench.odometer.drift(&base));
}

#[test]
fn noise_has_the_deviation_that_is_asked_for() {
    let Bench { base, mut odometer, .. } = Bench::new("shapes: []\ntwist_noise: [0.02, 0]\npose_noise: [0, 0.1]");
    let readings: Vec<_> = (0..4000).map(|_| odometer.read(&base)).collect();
    let deviation = |values: Vec<f64>| (values.iter().map(|it| it * it).sum::<f64>() / 4000.0).sqrt();
    assert_near(deviation(readings.iter().map(|(_, twist)| twist.vx).collect()), 0.02, 0.001);
    assert_near(deviation(readings.iter().map(|(pose, _)| pose.yaw).collect()), 0.1, 0.005);
}

#[test]
fn a_late_cycle_misses_the_ticks_that_pass() {
    let mut timer = CycleTimer::new(20.0, [1.0, 0.12], 0);
    let times = [(); 3].map(|()| {
        timer.advance();
        timer.due.0 / 1_000_000
    });
    assert_eq!(times, [170, 320, 470]);
}

#[test]
fn each_laser_measures_from_its_mount_and_arrives_as_late_as_it_is() {
    let lasers = "lasers: [{beams: 3, field_of_view: 2, noise: 0, mount: [0.5, 0, 0]}, {mount: [0, 0, 3.14], \
                  field_of_view: 1, lateness: 0.2}]";
    let mut bench = Bench::new(&format!("{WALL}{lasers}"));
    let ranges = bench.drive(0.0, 0.0, 1).scan(0).unwrap().ranges;
    let expected = [1.5 / 1f64.cos(), 1.5, 1.5 / 1f64.cos()];
    ranges.iter().zip(expected).for_each(|(&range, expected)| assert_near(range.into(), expected, 1e-5));
    assert_eq!(bench.drive(0.0, 0.0, 18).scan(1), None);
    let behind = bench.drive(0.0, 0.0, 1).scan(1).unwrap();
    assert_eq!((behind.header.stamp.0, behind.ranges), (1, vec![f32::INFINITY; 360]));
}

#[test]
fn a_sweep_takes_each_beam_at_its_own_moment() {
    let mut bench = Bench::new(&format!("{WALL}lasers: [{{beams: 3, field_of_view: 0.01, noise: 0, sweep: 0.1}}]"));
    let scan = bench.drive(1.0, 0.0, 10).scan(0).unwrap();
    assert_eq!(scan.time_increment, 0.05);
    scan.ranges.iter().zip([2.0, 1.95, 1.9]).for_each(|(&range, expected)| assert_near(range.into(), expected, 1e-3));
}

#[test]
fn a_walker_shows_as_a_disc_or_as_two_legs() {
    let patches = |legs| {
        let walker = format!("walkers: [{{path: [[1, 0], [5, 0]], wait: 9, legs: {legs}}}]");
        let scan = Bench::new(&format!("{OPEN}lasers: [{{}}]\n{walker}")).drive(0.0, 0.0, 1).scan(0).unwrap();
        scan.ranges.windows(2).filter(|pair| pair[0].is_infinite() && pair[1].is_finite()).count()
    };
    assert_eq!((patches(false), patches(true)), (1, 2));
}

#[test]
fn a_beam_agrees_with_creeping_along_it_also_from_outside_the_map() {
    let map = course(&format!("{ENDS}shapes: [{{disc: [2, 1, 0.8]}}, {{box: [-2, -2, 1, -1]}}]")).map;
    let mut random = fastrand::Rng::with_seed(3);
    for turn in 0..400 {
        let from = Point::new(random.f64(), random.f64()) * 20.0 - Point::new(4.0, 4.0);
        let to_middle = (Point::new(5.0, 5.0) + Point::new(random.f64(), random.f64()) - from).normalize();
        let direction = [to_middle, Point::x(), to_middle, -Point::y()][turn % 4];
        let is_hit = |along: &f64| map.index_at(from + direction * *along).is_some_and(|at| map.cells[at] == 100);
        let crept = (0..100_000).map(|step| f64::from(step) * 1e-4).find(is_hit);
        assert_near(map.cast(from, direction, 10.0).unwrap_or(-1.0), crept.unwrap_or(-1.0), 2e-4);
    }
}

#[test]
fn a_drifting_robot_drives_round_a_box_by_its_laser_alone() {
    let robot = "lasers: [{mount: [0.1, 0, 0]}]\nodometry_drift: [0.05, 0.1]\nparams: {obstacle_source: scan}";
    let run =
        Run::arriving(&course(&format!("{ENDS}shapes: [{{box: [1.8, -0.3, 2.2, 0.2]}}]\n{robot}")), PlannerKind::Teb);
    let greatest = run.steps.iter().map(|step| step.pose.y.abs()).fold(0.0, f64::max);
    let mean = run.steps.iter().map(|step| step.pose.y.abs()).sum::<f64>() / run.steps.len() as f64;
    assert!(greatest > 0.4);
    assert_near(run.summary.off_plan_max_m, greatest, 1e-4);
    assert_near(run.summary.off_plan_mean_m, mean, 1e-4);
    assert_near(run.summary.cycle_us_max, run.worst_cycle_us, 0.1);
}

#[test]
fn a_contact_says_who_moved() {
    let unseen = "shapes: []\nwalkers: [{tracked: false, path:";
    let cases = [
        (format!("{unseen} [[1.5, 0]]}}]"), Mover::Robot, "the robot ran into a walker"),
        (format!("{unseen} [[2, 0], [0, 0]]}}]"), Mover::Both, "each other"),
        (format!("{unseen} [[-3, 0], [4, 0]], speed: 2}}]"), Mover::Walker, "not moving towards them"),
        (format!("{unseen} [[2, 0], [0, 0]]}}]\ngain: [0, 0]"), Mover::Walker, "at rest"),
    ];
    for (keys, mover, words) in cases {
        let summary = summary(&keys);
        assert_eq!((summary.outcome, summary.who_moved), (Outcome::Collided, Some(mover)), "{keys}");
        assert!(summary.reason.contains(words), "{}", summary.reason);
    }
}

#[test]
fn costs_reach_the_costmap_and_hide_no_obstacle() {
    let keys =
        "shapes: [{point: [1.02, 0.02]}]\ncosts: [{box: [0.5, -1, 1.5, 1], cost: 40}, {disc: [0.5, 0, 0.2], cost: 7}]";
    let course = course(&format!("{ENDS}{keys}"));
    let costmap = Scene::new(&course, &Params::default()).unwrap().costmap(course.start, 0.0);
    let cell = |x: f64| {
        let at = (Point::new(x, 0.02) - costmap.origin.position()) / costmap.resolution;
        costmap.cells[at.y as usize * costmap.width + at.x as usize]
    };
    assert_eq!([0.12, 0.42, 0.62, 1.02].map(cell), [0, 7, 40, 100]);
    let lethal = format!("{ENDS}costs: [{{point: [0, 0], cost: 99}}]");
    let error = Course::parse(&lethal, Path::new("x.yaml"), Ends::default()).unwrap_err().0;
    assert!(error.starts_with("costs[0].cost: it is 99"), "{error}");
}

#[test]
fn a_base_file_sets_its_own_keys_and_leaves_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("base.yaml");
    let mut course = course(&format!("{ENDS}shapes: []\ndelay: 0.3\ngrip: 4\nparams: {{max_vel_x: 1}}"));
    let mut apply = |text| {
        std::fs::write(&path, text).unwrap();
        BaseFile::load(&path).unwrap().apply(&mut course)
    };
    apply("grip: 2\nparams: {acc_lim_x: 1}").unwrap();
    assert!(apply("gripp: 2").unwrap_err().0.contains("base.yaml: gripp: there is no such key; is it meant to be"));
    assert!(apply("lasers: [{rate: 0}]").unwrap_err().0.contains("base.yaml: lasers[0].rate: it is 0"));
    assert_eq!((course.base.delay, course.base.grip, course.params.len()), (0.3, Some(2.0), 2));
}
