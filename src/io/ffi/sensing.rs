//! What the core finds out for itself beside the caller's costmap: the true velocity, what moves, and whether the
//! sensors live.
//!
//! It goes through the same [`Inputs`] as the node's messages. All of it is optional: with no scans the tracker goes by
//! the costmaps, and where it lacks a transform the costmap and the caller's obstacles count as they are.

use std::ffi::CString;
use std::sync::Arc;

use super::boundary::c_string;
use super::types::{TautlineInput, TautlineTopic};
use crate::controller::Controller;
use crate::error::InputError;
use crate::geometry::Twist;
use crate::io::inputs::msg::{ObstacleArray, OccupancyGrid, Odometry};
use crate::io::inputs::{Inputs, Message, Time, Topic};
use crate::io::nav2::{SensorWatch, Stream};
use crate::io::param_files::Setup;
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::world::{Costmap, Obstacle, Sight};

/// A costmap that has not changed for this long, s, is taken to have been measured again, and to show that nothing moves.
const UNCHANGED: f64 = 0.6;

#[derive(Debug)]
pub(super) struct Sensing {
    inputs: Inputs,
    /// Each topic with its name and its type.
    topics: Vec<([CString; 2], Stream)>,
    pub sensors: SensorWatch,
    /// When the last usable odometry came, if any has.
    pub odometry_heard: Option<f64>,
    /// The caller's costmap, and when the tracker last took it.
    costmap: Option<(Arc<Costmap>, Option<f64>)>,
    /// The caller's obstacles, and whether the tracker has them.
    obstacles: (Arc<[Obstacle]>, bool),
    obstacles_seen: f64,
    /// What the controller has.
    shown: Option<Arc<Costmap>>,
}

impl Sensing {
    pub fn new(params: &Params, setup: &Setup) -> Self {
        let (sensors, streams) = SensorWatch::for_caller(setup);
        let own = |topic: Topic, name: &str| Stream {
            name: name.into(),
            ros_type: topic.ros_type(),
            read_as: Some(topic),
            sensors: Vec::new(),
        };
        let mut all = vec![own(Topic::Odometry, &params.server.odom_topic)];
        if streams.iter().any(|stream| stream.read_as.is_some()) {
            all.extend([Topic::Tf, Topic::TfStatic].map(|topic| own(topic, topic.name())));
        }
        let with_texts = |stream: Stream| ([stream.name.as_str(), stream.ros_type].map(c_string), stream);
        Self {
            inputs: Inputs::new(&never_waiting(params)),
            topics: all.into_iter().chain(streams).map(with_texts).collect(),
            sensors,
            odometry_heard: None,
            costmap: None,
            obstacles: (Arc::new([]), true),
            obstacles_seen: 0.0,
            shown: None,
        }
    }

    pub fn set_params(&mut self, params: &Params) {
        self.inputs.set_params(&never_waiting(params));
    }

    /// Drops the tracks, which a panic may have left half made. The transforms are kept: a static one comes only once.
    pub fn forget(&mut self, params: &Params) {
        let mut without = never_waiting(params);
        without.people.track_obstacles = false;
        self.inputs.set_params(&without);
        self.set_params(params);
        (self.costmap, self.shown) = (None, None);
    }

    pub fn topic(&self, index: usize) -> Option<TautlineTopic> {
        let ([name, ros_type], stream) = self.topics.get(index)?;
        let latched = stream.read_as == Some(Topic::TfStatic);
        let depth = stream.depth();
        Some(TautlineTopic { name: name.as_ptr(), ros_type: ros_type.as_ptr(), latched, depth })
    }

    pub fn topic_count(&self) -> usize {
        self.topics.len()
    }

    pub fn take_message(&mut self, index: usize, cdr: &[u8], time: f64) -> Result<(), InputError> {
        let (_, stream) = self.topics.get(index).ok_or_else(|| InputError(format!("there is no topic {index}")))?;
        let now = Time::ZERO.after(time);
        let taken = stream.read_as.map_or(Ok(()), |topic| self.inputs.take_cdr_from(now, topic, &stream.name, cdr));
        self.sensors.hear(&stream.sensors, now, taken.as_ref().err().map(|refusal| &refusal.cause));
        taken.map_err(|refusal| InputError(refusal.to_string()))?;
        if stream.read_as == Some(Topic::Odometry) {
            self.odometry_heard = Some(time);
        }
        Ok(())
    }

    /// What the sensors have shown since the last call that their owner should know of.
    pub fn notices(&mut self) -> Vec<String> {
        self.inputs.notices()
    }

    pub fn take_costmap(&mut self, costmap: Costmap) {
        self.costmap = Some((costmap.into(), None));
    }

    pub fn take_obstacles(&mut self, obstacles: &[Obstacle], time: f64) {
        (self.obstacles, self.obstacles_seen) = ((obstacles.into(), false), time);
    }

    /// When the caller's obstacles were seen, if there are any.
    pub fn obstacles_seen(&self) -> Option<f64> {
        (!self.obstacles.0.is_empty()).then_some(self.obstacles_seen)
    }

    /// Tells `controller` what is round the robot, and gives the robot's velocity.
    pub fn show(&mut self, controller: &mut Controller, given: &TautlineInput) -> Result<Twist, InputError> {
        let (now, params) = (Time::ZERO.after(given.time), controller.params());
        let is_tracking = params.people.track_obstacles && self.feed_tracker(params, given, now);
        let snapshot = self.inputs.snapshot(now);
        let (costmap, obstacles) = match snapshot.scene.as_ref().ok().filter(|_| is_tracking) {
            Some(scene) => (Some(&scene.costmap), &scene.obstacles),
            None => (self.costmap.as_ref().map(|(costmap, _)| costmap), &self.obstacles.0),
        };
        if let Some(costmap) = costmap.filter(|new| !self.shown.as_ref().is_some_and(|old| Arc::ptr_eq(old, new))) {
            controller.set_costmap(costmap);
            self.shown = Some(costmap.clone());
        }
        controller.set_obstacles(obstacles)?;
        controller.set_sight(if is_tracking { snapshot.sight.clone() } else { Sight::default() });
        Ok(self.odometry_heard.map_or(given.velocity.into(), |_| self.inputs.last_known(&snapshot).1))
    }

    /// Passes on what the caller gives in place of messages. It tells whether the tracker has all of it.
    fn feed_tracker(&mut self, params: &Params, given: &TautlineInput, now: Time) -> bool {
        let (frame, base) = (&params.costmap.global_frame, &params.costmap.robot_base_frame);
        let mut take = |message| self.inputs.take(now, message).is_ok();
        if self.odometry_heard.is_none() {
            take(Message::Odometry(Odometry::new(now, frame, base, given.pose.into(), given.velocity.into())));
        }
        let Some((costmap, taken)) = &mut self.costmap else { return false };
        if !taken.is_some_and(|at| (0.0..UNCHANGED).contains(&(given.time - at))) {
            *taken =
                take(Message::Costmap(OccupancyGrid::new(now, frame, Costmap::clone(costmap)))).then_some(given.time);
        }
        // `Inputs` drops the obstacles when the clock jumps back, so they are given afresh each cycle.
        let (obstacles, is_taken) = &mut self.obstacles;
        if !*is_taken || !obstacles.is_empty() {
            *is_taken =
                take(Message::Obstacles(ObstacleArray::new(Time::ZERO.after(self.obstacles_seen), frame, obstacles)));
        }
        taken.is_some() && *is_taken
    }
}

/// The caller's inputs are judged for staleness where they are given, so none is judged again here.
fn never_waiting(params: &Params) -> Params {
    let mut params = params.clone();
    let inputs = &mut params.inputs;
    (inputs.obstacle_source, inputs.odom_timeout, inputs.costmap_timeout) = (ObstacleSource::Costmap, 0.0, 0.0);
    inputs.obstacles_timeout = 0.0;
    params
}
