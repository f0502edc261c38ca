//! The messages that a simulated robot's controller gets.

use super::base::{Base, INSTANT};
use super::course::Course;
use super::dispatcher::Order;
use super::laser::Laser;
use super::odometry::Odometer;
use super::scene::Scene;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::{Message, Time, msg};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::world::Costmap;

/// The plan's frame, where that is not the costmap's.
const PLAN_FRAME: &str = "plan";

#[derive(Clone, Debug)]
pub(super) struct Sensors {
    /// Where localisation puts the plan's frame, before any drift. With neither, the plan is in the costmap's frame.
    pub plan_origin: Option<Pose>,
    /// Where odometry puts the world's origin, before any drift. The robot's pose and the costmap go by it.
    pub world_origin: Pose,
    frame: String,
    base_frame: String,
    odometer: Odometer,
    lasers: Vec<Laser>,
    /// The lasers' mounts, until they are sent.
    mounts: Option<msg::TfMessage>,
    costmap_period: f64,
    costmap_due: f64,
}

impl Sensors {
    pub fn new(course: &Course, params: &Params, base: &Base, scene: &Scene) -> Self {
        let base_frame = params.costmap.robot_base_frame.clone();
        let mut lasers: Vec<_> = course
            .lasers
            .iter()
            .enumerate()
            .map(|(index, model)| Laser::new(model.clone(), index, course.seed))
            .collect();
        lasers.iter_mut().for_each(|laser| laser.note_step(base, scene));
        let transforms: Vec<_> = lasers.iter().flat_map(|laser| laser.mount(&base_frame).transforms).collect();
        Self {
            plan_origin: None,
            world_origin: Pose::default(),
            frame: params.costmap.global_frame.clone(),
            base_frame,
            odometer: Odometer::new(course.odometry, params, base, course.seed),
            lasers,
            mounts: (!transforms.is_empty()).then_some(msg::TfMessage { transforms }),
            costmap_period: params.costmap.update_frequency.recip(),
            costmap_due: if params.inputs.obstacle_source == ObstacleSource::Scan { f64::INFINITY } else { 0.0 },
        }
    }

    /// Takes in the step that `base` has just made.
    pub fn note_step(&mut self, base: &Base, scene: &Scene) {
        self.odometer.note_step(base);
        self.lasers.iter_mut().for_each(|laser| laser.note_step(base, scene));
    }

    /// Takes in a command that the base has been sent.
    pub fn note_command(&mut self, command: Twist) {
        self.odometer.command = command;
    }

    /// What arrives for the cycle at `now`. All but the scans is measured at the last physics step.
    pub fn messages(&mut self, now: Time, base: &Base, scene: &Scene, order: Option<Order>) -> Vec<Message> {
        let (stamp, frame) = (Time::ZERO.after(base.time()), self.frame.as_str());
        let (pose, twist) = self.odometer.read(base);
        let odometry = msg::Odometry::new(stamp, frame, &self.base_frame, self.world_origin.compose(&pose), twist);
        let mut messages = vec![Message::Odometry(odometry)];

        let localised = self.odometer.localised_drift(base);
        let plan_origin = localised.map(|drift| self.plan_origin.unwrap_or_default().compose(&drift));
        let plan_origin = plan_origin.or(self.plan_origin);
        messages.extend(plan_origin.map(|origin| Message::Tf(msg::TfMessage::new(stamp, frame, PLAN_FRAME, origin))));
        messages.extend(self.mounts.take().map(Message::TfStatic));
        for laser in &mut self.lasers {
            messages.extend(std::iter::from_fn(|| laser.delivered(now.seconds())));
        }

        let world = self.odometer.drift(base).map_or(self.world_origin, |drift| self.world_origin.compose(&drift));
        if now.seconds() + INSTANT >= self.costmap_due {
            self.costmap_due += self.costmap_period;
            let costmap = scene.costmap(base.pose, base.time());
            let costmap = Costmap { origin: world.compose(&costmap.origin), ..costmap };
            messages.push(Message::Costmap(msg::OccupancyGrid::new(stamp, frame, costmap)));
        }
        if scene.walkers.iter().any(|walker| walker.tracked) {
            let obstacles = scene.obstacles(base.time(), world);
            messages.push(Message::Obstacles(msg::ObstacleArray::new(stamp, frame, &obstacles)));
        }
        let plan_frame = plan_origin.map_or(frame, |_| PLAN_FRAME);
        messages.extend(order.map(|order| match order {
            Order::Follow(plan) => Message::Plan(msg::Path::new(now, plan_frame, plan.poses())),
            Order::Cancel => Message::Plan(msg::Path::new(now, plan_frame, &[])),
        }));
        messages
    }
}
