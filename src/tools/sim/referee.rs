//! How a run ends, and its figures.

use parry2d_f64::math::Vector;
use parry2d_f64::query::PointQuery;
use parry2d_f64::shape::Polyline;
use serde::Serialize;
use strum::{IntoStaticStr, VariantNames};

use super::base::{Base, INSTANT, STEP};
use super::contact::Outline;
use super::course::Course;
use super::field_trips::FieldTrips;
use super::ride::Ride;
use super::scene::{Scene, footprint};
use super::zones::{Zones, top_speed};
use crate::controller::{Decision, State};
use crate::geometry::{Point, Pose, wrap};
use crate::params::Params;
use crate::route::Plan;

/// The clearance that stands for "nothing anywhere near", m.
pub(crate) const OPEN_SPACE: f64 = 100.0;
/// A base that is slower than this has no direction of travel, m/s.
const CREEP: f64 = 0.005;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, IntoStaticStr, VariantNames)]
#[serde(into = "&str")]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Outcome {
    Reached,
    Collided,
    /// The controller gave up, or stopped for good outside the goal's tolerances.
    Failed,
    #[default]
    Timeout,
}

/// Who was closing on the other at a contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mover {
    Robot,
    Walker,
    Both,
}

/// What a run came to: a line of `sim --json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Summary {
    pub course: String,
    pub outcome: Outcome,
    pub time_s: f64,
    pub min_clearance_m: f64,
    pub cycle_us_mean: f64,
    pub cycle_us_p99: f64,
    pub planner: &'static str,
    pub distance_m: f64,
    /// The mean rate of change of the commanded turn rate. Lower is smoother.
    pub smoothness_rad_s2: f64,
    /// Changes between driving forwards and backwards.
    pub reversals: usize,
    /// How often something came into the stop field that the command selected.
    pub field_trips: usize,
    /// The controller's last reason.
    pub reason: String,
    pub cycle_us_max: f64,
    /// The greatest distance from the plan, and its mean over the run's time.
    pub off_plan_max_m: f64,
    pub off_plan_mean_m: f64,
    /// Who moved, if the run ended in a contact that was not there from the start.
    pub who_moved: Option<Mover>,
    pub start: [f64; 3],
    pub goal: [f64; 3],
    /// Where the robot's origin was at the least clearance, and when.
    pub min_clearance_at: [f64; 2],
    pub min_clearance_time_s: f64,
    /// How far from the goal the run ended.
    pub final_error_m: f64,
    pub final_error_rad: f64,
    pub max_acc_m_s2: f64,
    pub max_lateral_acc_m_s2: f64,
    pub max_jerk_m_s3: f64,
    /// For how long the footprint reached into a keep-out zone.
    pub in_keepout_s: f64,
    /// The most by which the speed was over a speed zone's.
    pub over_zone_speed_m_s: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Referee {
    start: Pose,
    goal: Pose,
    /// In position and in heading.
    tolerances: (f64, f64),
    must_stop: bool,
    timeout: f64,
    /// How far from the goal the robot has yet to get before it can arrive.
    must_leave: f64,
    plan: Polyline,
    /// The greatest distance from the plan so far, and the distance's integral over time.
    off_plan: (f64, f64),
    /// Who moved at the contact, and that in words.
    contact: Option<(Mover, &'static str)>,
    pub driven: f64,
    least_clearance: f64,
    /// Where and when the clearance was least.
    closest: (Point, f64),
    pose: Pose,
    ride: Ride,
    /// With the footprint and the top speed that they are judged by.
    zones: (Zones, Outline, f64),
    steps_in_keepout: u32,
    over_zone_speed: f64,
    forwards: Option<bool>,
    field_trips: FieldTrips,
    reversals: usize,
    turn_rate_changes: f64,
    cycle_us: Vec<f32>,
    pub last: Option<Decision>,
}

impl Referee {
    pub fn new(course: &Course, params: &Params, plan: &Plan) -> Self {
        let (goal, near) = (course.goal, params.goal.xy_goal_tolerance);
        let farthest = plan.poses().iter().map(|pose| pose.distance(&goal)).fold(0.0, f64::max);
        let is_loop = course.start.distance(&goal) <= near && farthest > 2.0 * near;
        // The goal is listed once more, so that a plan of one pose has a segment.
        let corners = plan.poses().iter().chain(plan.poses().last()).map(|pose| Vector::new(pose.x, pose.y));
        Self {
            plan: Polyline::new(corners.collect(), None),
            off_plan: (0.0, 0.0),
            contact: None,
            goal,
            tolerances: (near, params.goal.yaw_goal_tolerance),
            must_stop: course.must_stop,
            timeout: course.timeout.unwrap_or_else(|| ample_time(plan, params)),
            must_leave: if is_loop { (near + farthest) / 2.0 } else { 0.0 },
            driven: 0.0,
            least_clearance: OPEN_SPACE,
            start: course.start,
            closest: (course.start.position(), 0.0),
            pose: course.start,
            ride: Ride::new(params.robot.controller_frequency),
            zones: (course.zones.clone(), footprint(params), top_speed(params)),
            steps_in_keepout: 0,
            over_zone_speed: 0.0,
            forwards: None,
            field_trips: FieldTrips::new(params),
            reversals: 0,
            turn_rate_changes: 0.0,
            cycle_us: Vec::new(),
            last: None,
        }
    }

    pub fn note_cycle(&mut self, decision: Decision, cpu_us: f64) {
        self.turn_rate_changes +=
            (decision.velocity.wz - self.last.as_ref().map_or(0.0, |last| last.velocity.wz)).abs();
        self.cycle_us.push(cpu_us as f32);
        self.last = Some(decision);
    }

    /// Takes in the start or a step, and gives the outcome if the run ends there.
    pub fn judge(&mut self, base: &Base, scene: &Scene, plans_to_come: bool) -> Option<Outcome> {
        self.note_step(base, scene);
        let stopped_as = self.last.as_ref().filter(|_| base.is_at_rest()).map(|last| last.state);
        if self.least_clearance <= 0.0 {
            self.contact = (base.time() > 0.0).then(|| contact(base, scene));
            Some(Outcome::Collided)
        } else if self.is_at_goal(base.pose) && (!self.must_stop || stopped_as == Some(State::Reached)) {
            Some(Outcome::Reached)
        } else if matches!(stopped_as, Some(State::Failed | State::Reached)) && !plans_to_come {
            Some(Outcome::Failed)
        } else {
            (base.time() + INSTANT >= self.timeout).then_some(Outcome::Timeout)
        }
    }

    fn note_step(&mut self, base: &Base, scene: &Scene) {
        let clearance = scene.clearance(base.pose, base.time(), self.least_clearance);
        if clearance < self.least_clearance {
            (self.least_clearance, self.closest) = (clearance, (base.pose.position(), base.time()));
        }
        self.pose = base.pose;
        self.ride.note_step(base.velocity);
        self.note_zones(base);
        let off_plan = self.plan.distance_to_local_point(Vector::new(base.pose.x, base.pose.y), true);
        self.off_plan = (self.off_plan.0.max(off_plan), self.off_plan.1 + off_plan * STEP);
        self.field_trips.note_step(base, scene, self.last.as_ref().map(|last| last.command).unwrap_or_default());
        self.driven += base.velocity.speed() * STEP;
        if base.velocity.vx.abs() > CREEP {
            let forwards = base.velocity.vx > 0.0;
            self.reversals += usize::from(self.forwards.replace(forwards) == Some(!forwards));
        }
        if base.pose.distance(&self.goal) >= self.must_leave {
            self.must_leave = 0.0;
        }
    }

    fn note_zones(&mut self, base: &Base) {
        let (zones, footprint, top) = &self.zones;
        self.steps_in_keepout += u32::from(zones.keepout.as_ref().is_some_and(|it| it.holds(footprint, base.pose)));
        if let Some(limit) = zones.speed.as_ref().and_then(|mask| mask.speed_at(base.pose.position(), *top)) {
            self.over_zone_speed = self.over_zone_speed.max(base.velocity.speed() - limit);
        }
    }

    fn is_at_goal(&self, pose: Pose) -> bool {
        let (near, aligned) = self.tolerances;
        self.must_leave == 0.0 && pose.distance(&self.goal) <= near && wrap(pose.yaw - self.goal.yaw).abs() <= aligned
    }

    pub fn summary(&mut self, course: &str, params: &Params, outcome: Outcome, time: f64) -> Summary {
        self.cycle_us.sort_unstable_by(f32::total_cmp);
        let cycles = self.cycle_us.len();
        let reason = match &self.last {
            None if outcome == Outcome::Collided => "the robot starts in contact".into(),
            None => "the run ended before the first cycle".into(),
            Some(last) if outcome == Outcome::Failed && last.state == State::Reached => {
                format!("{}, by the controller's account but not by the course's", last.reason)
            }
            Some(last) => match self.contact {
                Some((_, words)) => format!("{words} ({})", last.reason),
                None => last.reason.to_string(),
            },
        };
        Summary {
            course: course.into(),
            outcome,
            time_s: time,
            min_clearance_m: rounded(self.least_clearance.max(0.0), 6),
            cycle_us_mean: rounded(
                self.cycle_us.iter().map(|&us| f64::from(us)).sum::<f64>() / cycles.max(1) as f64,
                1,
            ),
            cycle_us_p99: rounded(self.cycle_us.get(cycles * 99 / 100).map_or(0.0, |&us| f64::from(us)), 1),
            planner: params.robot.planner.word(),
            distance_m: rounded(self.driven, 3),
            smoothness_rad_s2: rounded(self.turn_rate_changes / time.max(STEP), 4),
            reversals: self.reversals,
            field_trips: self.field_trips.count,
            reason,
            cycle_us_max: rounded(self.cycle_us.last().map_or(0.0, |&us| f64::from(us)), 1),
            off_plan_max_m: rounded(self.off_plan.0, 4),
            off_plan_mean_m: rounded(self.off_plan.1 / (time + STEP), 4),
            who_moved: self.contact.map(|(mover, _)| mover),
            start: [self.start.x, self.start.y, self.start.yaw].map(|value| rounded(value, 4)),
            goal: [self.goal.x, self.goal.y, self.goal.yaw].map(|value| rounded(value, 4)),
            min_clearance_at: [self.closest.0.x, self.closest.0.y].map(|value| rounded(value, 3)),
            min_clearance_time_s: self.closest.1,
            final_error_m: rounded(self.pose.distance(&self.goal), 4),
            final_error_rad: rounded(wrap(self.pose.yaw - self.goal.yaw).abs(), 4),
            max_acc_m_s2: rounded(self.ride.acceleration, 3),
            max_lateral_acc_m_s2: rounded(self.ride.lateral, 3),
            max_jerk_m_s3: rounded(self.ride.jerk, 3),
            in_keepout_s: rounded(f64::from(self.steps_in_keepout) * STEP, 2),
            over_zone_speed_m_s: rounded(self.over_zone_speed, 3),
        }
    }
}

/// Who moved at the contact that `base` is in, and that in words.
fn contact(base: &Base, scene: &Scene) -> (Mover, &'static str) {
    let Some(walker) = scene.touched_walker(base.pose, base.time()) else {
        return (Mover::Robot, "the robot ran into an obstacle");
    };
    // Each is tried a step back with the other held in place: whoever that parts from the other was closing.
    let (before, now) = (base.time() - STEP, base.time());
    let gap = |pose: Pose, centre: Point| scene.distance_from_robot(pose, centre);
    let touching = gap(base.pose, walker.position(now));
    let was_closing = |earlier: f64| earlier - touching > CREEP * STEP;
    let robot = was_closing(gap(base.pose.advanced(base.velocity, -STEP), walker.position(now)));
    match (robot, was_closing(gap(base.pose, walker.position(before)))) {
        (true, true) => (Mover::Both, "the robot and a walker ran into each other"),
        (false, true) if base.velocity.point_speed(1.0) <= CREEP => {
            (Mover::Walker, "a walker ran into the robot, which was at rest")
        }
        (false, true) => (Mover::Walker, "a walker ran into the robot, which was not moving towards them"),
        (_, false) => (Mover::Robot, "the robot ran into a walker"),
    }
}

/// A minute, and five times what the plan takes at top speed.
fn ample_time(plan: &Plan, params: &Params) -> f64 {
    let length: f64 = plan.poses().windows(2).map(|leg| leg[0].distance(&leg[1])).sum();
    (60.0 + 5.0 * length / params.robot.max_vel_x.max(0.01)).min(Course::LONGEST_RUN)
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}
