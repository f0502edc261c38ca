//! The messages that a simulated robot's controller gets.

use std::f64::consts::TAU;

use super::base::{Base, INSTANT};
use super::dispatcher::Order;
use super::{Course, Scene};
use crate::geometry::Pose;
use crate::io::inputs::{Message, Time, msg};
use crate::params::Params;
use crate::world::Costmap;

/// The plan's frame, where that is not the costmap's.
const PLAN_FRAME: &str = "plan";

#[derive(Clone, Debug)]
pub(super) struct Sensors {
    /// Where localisation puts the plan's frame. Without it the plan is in the costmap's frame.
    pub plan_origin: Option<Pose>,
    /// Where odometry puts the world's origin. The robot's pose and the costmap go by it.
    pub world_origin: Pose,
    frame: String,
    base_frame: String,
    pose_noise: [f64; 2],
    random: fastrand::Rng,
    costmap_period: f64,
    costmap_due: f64,
}

impl Sensors {
    pub fn new(course: &Course, params: &Params) -> Self {
        Self {
            plan_origin: None,
            world_origin: Pose::default(),
            frame: params.costmap.global_frame.clone(),
            base_frame: params.costmap.robot_base_frame.clone(),
            pose_noise: course.pose_noise,
            random: fastrand::Rng::with_seed(course.seed),
            costmap_period: params.costmap.update_frequency.recip(),
            costmap_due: 0.0,
        }
    }

    /// What arrives for the cycle at `now`. It is all measured at the last physics step.
    pub fn messages(&mut self, now: Time, base: &Base, scene: &Scene, order: Option<Order>) -> Vec<Message> {
        let (stamp, pose) = (Time::ZERO.after(base.time()), self.reported(base.pose));
        let frame = self.frame.as_str();
        let mut messages =
            vec![Message::Odometry(msg::Odometry::new(stamp, frame, &self.base_frame, pose, base.velocity))];
        messages
            .extend(self.plan_origin.map(|origin| Message::Tf(msg::TfMessage::new(stamp, frame, PLAN_FRAME, origin))));
        if now.seconds() + INSTANT >= self.costmap_due {
            self.costmap_due += self.costmap_period;
            let costmap = scene.costmap(base.pose, base.time());
            let costmap = Costmap { origin: self.world_origin.compose(&costmap.origin), ..costmap };
            messages.push(Message::Costmap(msg::OccupancyGrid::new(stamp, frame, costmap)));
        }
        if scene.walkers.iter().any(|walker| walker.tracked) {
            messages.push(Message::Obstacles(msg::ObstacleArray::new(
                stamp,
                frame,
                &scene.obstacles(base.pose, base.time()),
            )));
        }
        let plan_frame = self.plan_origin.map_or(frame, |_| PLAN_FRAME);
        messages.extend(order.map(|order| match order {
            Order::Follow(plan) => Message::Plan(msg::Path::new(now, plan_frame, plan.poses())),
            Order::Cancel => Message::Plan(msg::Path::new(now, plan_frame, &[])),
        }));
        messages
    }

    fn reported(&mut self, truth: Pose) -> Pose {
        let [linear, angular] = self.pose_noise;
        let [dx, dy, turn] = [linear, linear, angular].map(|deviation| deviation * gaussian(&mut self.random));
        self.world_origin.compose(&Pose::new(truth.x + dx, truth.y + dy, truth.yaw + turn))
    }
}

/// A draw from the standard normal distribution, by the Box-Muller transform.
fn gaussian(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}
