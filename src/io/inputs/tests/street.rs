//! A street of posts and people, a laser that sees their legs, and a base that lags.

use std::f64::consts::{PI, TAU};

use super::rig::{ORIGIN, Rig, params};
use crate::controller::{Controller, Decision};
use crate::geometry::{Point, Pose, Shape, Twist, left_of};
use crate::io::inputs::msg::{Header, LaserScan, Odometry, Path};
use crate::io::inputs::{Feed, Message, Observation, Snapshot, Time};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::params::table::robot::PlannerKind;
use crate::world::{Costmap, Obstacle};

pub const PERIOD: f64 = 0.05;
/// As SICK's TiM 571 has them.
const BEAMS: usize = 811;
const SWEEP: f64 = 1.5 * PI;
const LEG: f64 = 0.055;
/// The base closes on a command with this time constant, s.
const LAG: f64 = 0.2;

/// Times and places, between which a person walks straight. Before and after them the person is not there.
#[derive(Clone, Debug)]
pub struct Person(pub Vec<(f64, Point)>);

impl Person {
    pub fn through(places: &[[f64; 3]]) -> Self {
        Self(places.iter().map(|&[time, x, y]| (time, Point::new(x, y))).collect())
    }

    pub fn is_there(&self, time: f64) -> bool {
        (self.0[0].0..=self.0[self.0.len() - 1].0).contains(&time)
    }

    pub fn age(&self, time: f64) -> f64 {
        time - self.0[0].0
    }

    pub fn position(&self, time: f64) -> Point {
        let next = self.0.partition_point(|place| place.0 <= time).clamp(1, self.0.len() - 1);
        let [(from, a), (to, b)] = [self.0[next - 1], self.0[next]];
        a.lerp(&b, ((time - from) / (to - from)).clamp(0.0, 1.0))
    }

    pub fn velocity(&self, time: f64) -> Point {
        (self.position(time) - self.position(time - 0.4)) / 0.4
    }

    fn legs(&self, time: f64) -> [(Point, f64); 2] {
        let velocity = self.velocity(time);
        let side = left_of(velocity.try_normalize(1e-9).unwrap_or(Point::x())) * 0.1;
        // Each has a cadence of their own, in strides a second. A foot on the floor stands still.
        let cadence = 0.8 + 0.3 * (self.0[0].1.sum() * 7.0).rem_euclid(1.0);
        let offset = side + velocity * ((TAU * cadence * self.age(time)).sin() / (TAU * cadence));
        [offset, -offset].map(|offset| (self.position(time) + offset, LEG))
    }
}

/// A rectangular robot with a top speed of 1 m/s that sees by its laser alone.
pub fn robot(planner: PlannerKind) -> Params {
    params(|params| {
        let robot = &mut params.robot;
        (robot.planner, robot.max_vel_x, robot.max_vel_x_backwards, robot.max_vel_theta) = (planner, 1.0, 0.5, 2.0);
        (robot.acc_lim_x, robot.acc_lim_theta) = (2.5, 3.2);
        robot.footprint = [[-0.23, -0.21], [-0.23, 0.21], [0.23, 0.21], [0.23, -0.21]].map(Point::from).into();
        (params.costmap.width, params.costmap.height) = (8.0, 8.0);
        params.inputs.obstacle_source = ObstacleSource::Scan;
        params.teb.enable_multithreading = false;
    })
}

pub struct Street {
    pub people: Vec<Person>,
    /// Centres and radii.
    pub posts: Vec<(Point, f64)>,
    pub time: f64,
    pub pose: Pose,
    /// Where the odometry has the robot.
    pub reckoned: Pose,
    pub velocity: Twist,
    /// The base slides against its acceleration, at this time, s, times that, and its odometry misses it.
    pub slide: f64,
    /// The laser's scans a second, its range, and what it gives for no echo.
    pub laser: (f64, f32, f32),
    /// A scan's stamp is this much earlier than the scan, s.
    pub stamp_error: f64,
    /// The time of a cycle.
    pub period: f64,
    scans: f64,
    pub rig: Rig,
    pub controller: Controller,
    feed: Feed,
    shape: Shape,
    command: Twist,
    random: fastrand::Rng,
}

/// How a trip went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trip {
    pub arrived: bool,
    pub seconds: f64,
    pub touched: bool,
    /// It closed on somebody whom it touched, and who had been there for long enough to be seen.
    pub at_fault: bool,
}

impl Street {
    pub fn new(params: &Params, pose: Pose, people: Vec<Person>) -> Self {
        Self {
            people,
            posts: Vec::new(),
            time: 0.0,
            pose,
            reckoned: pose,
            velocity: Twist::ZERO,
            slide: 0.0,
            laser: (1.0 / PERIOD, 10.0, f32::INFINITY),
            stamp_error: 0.0,
            period: PERIOD,
            scans: 0.0,
            rig: Rig { now: Time::ZERO.after(100.0), ..Rig::new(params) },
            controller: Controller::new(params),
            feed: Feed::default(),
            shape: params.robot.shape(),
            command: Twist::ZERO,
            random: fastrand::Rng::with_seed(1),
        }
    }

    pub fn present(&self) -> impl Iterator<Item = &Person> {
        self.people.iter().filter(|person| person.is_there(self.time))
    }

    fn noise(&mut self, deviation: f64) -> f64 {
        deviation * 2.0 * (self.random.f64() + self.random.f64() + self.random.f64() - 1.5)
    }

    pub fn scan(&mut self) -> LaserScan {
        let (step, frame) = (SWEEP / (BEAMS - 1) as f64, self.pose.frame());
        let mut ranges = vec![f32::INFINITY; BEAMS];
        for (centre, radius) in self.present().flat_map(|person| person.legs(self.time)).chain(self.posts.clone()) {
            let local = frame.to_local(centre);
            let (bearing, half) = (local.y.atan2(local.x), (radius / local.norm()).min(1.0).asin());
            let [first, end] = [-half, half].map(|side| ((bearing + side + SWEEP / 2.0) / step).ceil() as usize);
            for (beam, range) in ranges.iter_mut().enumerate().take(end).skip(first) {
                let (aside, along) = (beam as f64 * step - SWEEP / 2.0 - bearing).sin_cos();
                let depth = (radius * radius - (aside * local.norm()).powi(2)).max(0.0).sqrt();
                *range = range.min((along * local.norm() - depth) as f32);
            }
        }
        ranges.iter_mut().for_each(|range| *range += self.noise(0.01) as f32);
        ranges.iter_mut().filter(|range| **range >= self.laser.1).for_each(|range| *range = self.laser.2);
        let (header, angle_min) =
            (Header::new(self.rig.now.after(-self.stamp_error), "base_link"), (-SWEEP / 2.0) as f32);
        let (angle_increment, range_min, range_max) = (step as f32, 0.06, self.laser.1);
        LaserScan { header, angle_min, angle_increment, range_min, range_max, ranges, ..Default::default() }
    }

    /// Sends the odometry, and a scan if one is due.
    pub fn sense(&mut self) -> Snapshot {
        let measured = Twist::new(self.velocity.vx + self.noise(0.01), 0.0, self.velocity.wz + self.noise(0.02));
        self.rig.take(Message::Odometry(Odometry::new(self.rig.now, "odom", "base_link", self.reckoned, measured)));
        if self.time * self.laser.0 + 1e-6 >= self.scans {
            let scan = self.scan();
            self.rig.take(Message::Scan(scan));
            self.scans += 1.0;
        }
        self.rig.inputs.snapshot(self.rig.now)
    }

    /// Lets a period pass. The base hears of `command` at its end.
    pub fn pass(&mut self, command: Twist) {
        const STEPS: usize = 10;
        let step = self.period / STEPS as f64;
        let most = self.controller.params().robot.acceleration();
        for _ in 0..STEPS {
            let (now, wanted) = (self.velocity.axes(), self.command.axes());
            self.velocity = Twist::from_axes(|i| now[i] + ((wanted[i] - now[i]) / LAG).clamp(-most[i], most[i]) * step);
            let vy = -self.slide * self.velocity.vx * self.velocity.wz;
            let vx = self.velocity.vx - self.slide * (self.velocity.vx - now[0]) / step;
            self.pose = self.pose.advanced(Twist { vx, vy, ..self.velocity }, step);
            self.reckoned = self.reckoned.advanced(self.velocity, step);
        }
        (self.command, self.time) = (command, self.time + self.period);
        self.rig.pass(self.period);
    }

    /// Stands for a second, and then drives to `goal` by a straight plan that is renewed each second.
    pub fn drive(&mut self, goal: Pose, mut watch: impl FnMut(&Self, &Snapshot, &Decision)) -> Trip {
        let mut trip = Trip::default();
        for cycle in -20..1200 {
            if cycle >= 0 && cycle % 20 == 0 {
                let heading = self.pose.yaw + self.pose.bearing(goal.position());
                let plan = [Pose::at(self.pose.position(), heading), goal];
                self.rig.take(Message::Plan(Path::new(self.rig.now, "odom", &plan)));
            }
            let snapshot = self.sense();
            let decision = self.feed.run(&snapshot, &mut self.controller);
            watch(self, &snapshot, &decision);
            self.pass(decision.command);
            for person in self.present().filter(|_| cycle >= 0) {
                let legs = person.legs(self.time).map(|(leg, _)| self.pose.frame().to_local(leg));
                for leg in legs.into_iter().filter(|&leg| self.shape.distance(leg) <= LEG) {
                    trip.touched = true;
                    trip.at_fault |= self.velocity.vx * leg.x / leg.norm() > 0.1 && person.age(self.time) > 1.5;
                }
            }
            trip.seconds = f64::from(cycle + 1) * PERIOD;
            trip.arrived = self.pose.distance(&goal) < 0.5 && !trip.at_fault;
            if trip.arrived || trip.at_fault {
                break;
            }
        }
        trip
    }
}

pub fn street(people: &[&[[f64; 3]]]) -> Street {
    Street::new(&robot(PlannerKind::Teb), ORIGIN, people.iter().map(|places| Person::through(places)).collect())
}

/// What a robot that is sent `command` sees at `time`.
pub fn seen_at(street: &mut Street, time: f64, command: Twist) -> Observation {
    while street.time < time - street.period / 2.0 {
        street.sense();
        street.pass(command);
    }
    street.sense().scene.unwrap()
}

pub fn occupied(scene: &Observation) -> usize {
    scene.costmap.cells.iter().filter(|&&cell| cell == Costmap::LETHAL).count()
}

#[track_caller]
pub fn assert_one(obstacles: &[Obstacle], time: f64, position: [f64; 2], velocity: [f64; 2]) {
    let [one] = obstacles else { panic!("{obstacles:?}") };
    assert!((one.bounding_circle().0 + one.shift(time) - Point::from(position)).norm() < 0.2, "{one:?}");
    assert!((one.velocity - Point::from(velocity)).norm() < 0.25, "{one:?}");
}
