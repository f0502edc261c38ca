//! The simulated base's topics.

use std::cell::RefCell;
use std::rc::Rc;

use r2r::geometry_msgs::msg::{Point32, PolygonStamped};
use r2r::{Publisher, QosProfile};

use crate::error::InputError;
use crate::geometry::{Point, Pose, Twist};
use crate::io::inputs::msg::{self, Cdr, MarkerArray, ObstacleArray, OccupancyGrid, Odometry, Path, Status, TfMessage};
use crate::io::inputs::{Observation, Time, Topic};
use crate::io::ros::Failure;
use crate::io::ros::clock::stamp;
use crate::io::ros::intake::{Intake, publish};
use crate::io::ros::logger::c_text;
use crate::io::ros::publisher::CdrPublisher;
use crate::params::Params;
use crate::planner::{Candidate, Verdict};
use crate::route::Plan;
use crate::tools::sim::Base;
use crate::world::Costmap;

/// What has come from the controller and has not been taken yet.
#[derive(Default)]
pub(super) struct Inbox {
    pub command: Option<Twist>,
    pub statuses: Vec<Status>,
    pub candidates: Option<Vec<Candidate>>,
    pub trajectory: Option<Vec<Pose>>,
}

pub(super) struct Link {
    inbox: Rc<RefCell<Inbox>>,
    frames: [String; 2],
    odometry: CdrPublisher<Odometry>,
    tf: CdrPublisher<TfMessage>,
    costmap: CdrPublisher<OccupancyGrid>,
    obstacles: CdrPublisher<ObstacleArray>,
    plan: CdrPublisher<Path>,
    footprint: (Publisher<PolygonStamped>, PolygonStamped),
}

impl Link {
    pub fn new(intake: &mut Intake, params: &Params, with_candidates: bool) -> Result<Self, Failure> {
        let inbox = Rc::default();
        if params.server.enable_stamped_cmd_vel {
            hear(intake, "cmd_vel", &inbox, |inbox, it: msg::TwistStamped| inbox.command = Some(it.twist.planar()))?;
        } else {
            hear(intake, "cmd_vel", &inbox, |inbox, twist: msg::Twist| inbox.command = Some(twist.planar()))?;
        }
        hear(intake, "controller_server/status", &inbox, |inbox, status| inbox.statuses.push(status))?;
        if with_candidates {
            let poses = |path: Path| path.poses.iter().map(|pose| pose.pose.planar()).collect();
            hear(intake, "local_plan", &inbox, move |inbox, path| inbox.trajectory = Some(poses(path)))?;
            hear(intake, "controller_server/candidates", &inbox, |inbox, it| inbox.candidates = Some(candidates(it)))?;
        }
        let (node, latched) = (&mut intake.node, QosProfile::default().keep_last(1).transient_local());
        let footprint = node.create_publisher("local_costmap/published_footprint", latched.clone())?;
        Ok(Self {
            inbox,
            frames: [params.costmap.global_frame.clone(), params.costmap.robot_base_frame.clone()],
            odometry: CdrPublisher::new(node, &params.server.odom_topic, QosProfile::default())?,
            tf: CdrPublisher::new(node, Topic::Tf.name(), QosProfile::default())?,
            costmap: CdrPublisher::new(node, Topic::Costmap.name(), latched.clone())?,
            obstacles: CdrPublisher::new(node, Topic::Obstacles.name(), QosProfile::default())?,
            plan: CdrPublisher::new(node, Topic::Plan.name(), latched)?,
            footprint: (footprint, outline(params)),
        })
    }

    pub fn take(&self) -> Inbox {
        self.inbox.take()
    }

    pub fn send_motion(&self, now: Time, base: &Base) {
        let [world, robot] = &self.frames;
        self.odometry.send(&Odometry::new(now, world, robot, base.pose, base.velocity));
        self.tf.send(&TfMessage::new(now, world, robot, base.pose));
    }

    /// Publishes `scene` as it is at `time` of the course, which is `now`.
    pub fn send_surroundings(&mut self, now: Time, time: f64, scene: &Observation) {
        self.costmap.send(&OccupancyGrid::new(now, &self.frames[0], Costmap::clone(&scene.costmap)));
        let mut obstacles = ObstacleArray::new(Time::ZERO.after(time), &self.frames[0], &scene.obstacles);
        obstacles.header.stamp = now;
        self.obstacles.send(&obstacles);
        self.footprint.1.header.stamp = stamp(now);
        publish(&self.footprint.0, &self.footprint.1);
    }

    pub fn send_plan(&self, now: Time, plan: &Plan) {
        self.plan.send(&Path::new(now, &self.frames[0], plan.poses()));
    }
}

fn hear<T: Cdr + 'static>(
    intake: &mut Intake,
    topic: &str,
    inbox: &Rc<RefCell<Inbox>>,
    put: impl Fn(&mut Inbox, T) + 'static,
) -> Result<(), InputError> {
    let inbox = inbox.clone();
    intake.listen(topic, T::TYPE, &[QosProfile::default()], move |cdr| match T::decode(cdr) {
        Ok(message) => put(&mut inbox.borrow_mut(), message),
        Err(error) => log::warn!("{error}"),
    })
}

/// The trajectories that markers show, the dearest first. Markers have no headings, and the cost only as a colour.
fn candidates(mut array: MarkerArray) -> Vec<Candidate> {
    let redness = |marker: &msg::Marker| marker.color[0] - marker.color[1];
    array.markers.sort_by(|a, b| redness(b).total_cmp(&redness(a)));
    let candidate = |marker: msg::Marker| {
        let verdict = match marker.ns.as_str() {
            "chosen" => Verdict::Chosen,
            "valid" => Verdict::Valid,
            "rejected" => Verdict::Rejected,
            _ => return None,
        };
        let poses = marker.points.iter().map(|&[x, y, _]| Pose::new(x, y, 0.0)).collect();
        Some(Candidate { poses, cost: f64::NAN, verdict })
    };
    array.markers.into_iter().filter_map(candidate).collect()
}

/// The footprint for RViz, in the robot's frame.
fn outline(params: &Params) -> PolygonStamped {
    const CORNERS: u32 = 24;
    let shape = params.robot.shape();
    let on_circle = |i| {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(i) / f64::from(CORNERS)).sin_cos();
        Point::new(cos, sin) * shape.radius()
    };
    let points =
        if shape.vertices().len() > 1 { shape.vertices().to_vec() } else { (0..CORNERS).map(on_circle).collect() };
    let mut message = PolygonStamped::default();
    message.header.frame_id = c_text(&params.costmap.robot_base_frame);
    message.polygon.points =
        points.iter().map(|point| Point32 { x: point.x as f32, y: point.y as f32, z: 0.0 }).collect();
    message
}
