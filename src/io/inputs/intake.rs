//! Takes in messages, and keeps the latest that are usable.

use std::sync::Arc;

use super::freshness::{Arrival, Freshness};
use super::localiser::LocaliserWatch;
use super::locate::{Locator, or_else};
use super::msg::{self, frame_name, planar};
use super::senses::Senses;
use super::sensors::Sweep;
use super::snapshot::{Framed, Observation, Snapshot};
use super::{Message, Time, Topic, Wait};
use crate::error::{InputError, require};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::robot::{Input, SpeedLimit};
use crate::route::Plan;
use crate::world::{Costmap, Obstacle};

/// A smaller step back of the clock, in seconds, is an adjustment and no jump.
const JUMP: f64 = 0.1;
/// The refusals of one topic are worth logging once in this many seconds.
const THROTTLE: f64 = 5.0;

/// A message that was not taken.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{} refused: {cause}", topic.words())]
pub(crate) struct Refusal {
    pub topic: Topic,
    pub cause: InputError,
    /// Whether the topic had one that was not `throttled` a short while ago. Log only the others.
    pub throttled: bool,
}

/// What is known of one topic's traffic.
#[derive(Debug, Default)]
struct Stream {
    freshness: Freshness,
    /// Why the last message was refused, if it was.
    refused: Option<InputError>,
    logged: Option<Time>,
}

/// The latest of every input. It reads no clock: each call is told the time.
#[derive(Debug)]
pub(crate) struct Inputs {
    params: Params,
    /// The topic that the static obstacles depend on.
    source: Topic,
    now: Time,
    jumps: u64,
    streams: [Stream; Topic::ALL.len()],
    locator: Locator,
    localiser: LocaliserWatch,
    costmap: Option<Framed<Costmap>>,
    /// Whether a newer costmap than that was refused. The updates that follow are meant for it.
    missed_costmap: bool,
    senses: Senses,
    /// The topics that scans or clouds must come on.
    expected: Vec<String>,
    plan: Option<Framed<Plan>>,
    speed_limit: SpeedLimit,
    obstacles: msg::ObstacleArray,
    via_points: msg::Path,
    /// The obstacles in the frame that they were last needed in.
    placed_obstacles: Option<(Arc<str>, Arc<[Obstacle]>)>,
    /// The via-points in the frame of the plan, once needed.
    placed_via_points: Option<Arc<[[f64; 2]]>>,
}

impl Inputs {
    pub fn new(params: &Params) -> Self {
        let mut inputs = Self {
            params: params.clone(),
            source: Topic::Costmap,
            now: Time(i64::MIN),
            jumps: 0,
            streams: Default::default(),
            locator: Locator::default(),
            localiser: LocaliserWatch::default(),
            costmap: None,
            missed_costmap: false,
            senses: Senses::new(params),
            expected: Vec::new(),
            plan: None,
            speed_limit: SpeedLimit::None,
            obstacles: msg::ObstacleArray::default(),
            via_points: msg::Path::default(),
            placed_obstacles: None,
            placed_via_points: None,
        };
        inputs.set_params(params);
        inputs
    }

    /// Changes the parameters, also while driving.
    pub fn set_params(&mut self, params: &Params) {
        let new_window = params.costmap != self.params.costmap;
        self.senses.renew(params, new_window);
        if new_window {
            self.streams[Topic::Scan as usize] = Stream::default();
            self.streams[Topic::Cloud as usize] = Stream::default();
        }
        self.source = match params.inputs.obstacle_source {
            ObstacleSource::Costmap => Topic::Costmap,
            ObstacleSource::Scan => Topic::Scan,
        };
        self.locator.global_frame = frame_name(&params.costmap.global_frame).into();
        self.locator.base_frame = frame_name(&params.costmap.robot_base_frame).into();
        self.locator.base_delay = params.robot.command_delay + params.robot.response_time;
        self.locator.timeout = params.inputs.tf_timeout;
        self.params = params.clone();
    }

    /// Draws the grid from the map alone, for a recording that has neither a costmap nor scans.
    #[cfg(any(feature = "tools", test))]
    pub fn rely_on_map(&mut self) {
        self.source = Topic::Map;
    }

    /// Under `obstacle_source: scan`, waits until a scan or a cloud has come on each of `topics`.
    #[cfg(any(feature = "ros", test))]
    pub fn expect_sensors(&mut self, topics: Vec<String>) {
        self.expected = topics;
    }

    /// What the sensors and the localiser have shown since the last call that their owner should know of. Nothing comes twice.
    pub fn notices(&mut self) -> Vec<String> {
        self.senses.sensors.notices().into_iter().chain(self.localiser.notice.take()).collect()
    }

    /// [`Self::take`] for a message as it comes off the wire.
    #[cfg(any(feature = "tools", test))]
    pub fn take_cdr(&mut self, now: Time, topic: Topic, cdr: &[u8]) -> Result<(), Refusal> {
        self.take_cdr_from(now, topic, "", cdr)
    }

    /// [`Self::take_from`] for a message as it comes off the wire.
    pub fn take_cdr_from(&mut self, now: Time, topic: Topic, name: &str, cdr: &[u8]) -> Result<(), Refusal> {
        self.receive(now, topic, name, topic.decode(cdr))
    }

    /// [`Self::take`] for a message on the topic called `name`, by which a sensor has settings of its own.
    pub fn take_from(&mut self, now: Time, name: &str, message: Message) -> Result<(), Refusal> {
        self.receive(now, message.topic(), name, Ok(message))
    }

    /// Takes in a message that arrives `now`.
    ///
    /// A refused message changes nothing, so the last good one holds until it is stale. There are two exceptions: a
    /// refused plan drops the old plan, and of a TF message the good transforms are taken.
    pub fn take(&mut self, now: Time, message: Message) -> Result<(), Refusal> {
        self.take_from(now, "", message)
    }

    pub fn clear_plan(&mut self) {
        (self.plan, self.placed_via_points) = (None, None);
    }

    fn receive(
        &mut self,
        now: Time,
        topic: Topic,
        name: &str,
        message: Result<Message, InputError>,
    ) -> Result<(), Refusal> {
        let now = self.advance(now);
        if topic == Topic::Plan {
            self.clear_plan();
        }
        let outcome = message.and_then(|message| self.date_and_store(now, name, message));
        let is_named = matches!(topic, Topic::Scan | Topic::Cloud) && !name.is_empty();
        let outcome = outcome.map_err(|cause| if is_named { InputError(format!("on {name}, {cause}")) } else { cause });
        let stream = &mut self.streams[topic as usize];
        stream.refused = outcome.clone().err();
        outcome.map_err(|cause| {
            let throttled = stream.logged.is_some_and(|logged| now.since(logged) < THROTTLE);
            if !throttled {
                stream.logged = Some(now);
            }
            Refusal { topic, cause, throttled }
        })
    }

    /// Moves on to `now`. If the clock has jumped back, all that was measured belongs to another past and is dropped.
    fn advance(&mut self, now: Time) -> Time {
        if self.now.since(now) > JUMP {
            self.jumps += 1;
            self.now = now;
            self.locator.forget_movement();
            self.senses.renew(&self.params, true);
            (self.obstacles, self.placed_obstacles) = Default::default();
            let lasts = |topic| topic == Topic::Map || (topic == Topic::Costmap && self.timeout(topic).0 == 0.0);
            let lasting = Topic::ALL.map(|topic| lasts(topic) && self.measured(topic).is_some());
            self.streams = Default::default();
            for (stream, _) in self.streams.iter_mut().zip(lasting).filter(|(_, lasts)| *lasts) {
                stream.freshness.accept(Time::ZERO, Time::ZERO);
            }
        }
        self.now = self.now.max(now);
        self.now
    }

    fn date_and_store(&mut self, now: Time, name: &str, message: Message) -> Result<(), InputError> {
        let (topic, arrival) = (message.topic(), Arrival { now, is_simulated: self.params.server.use_sim_time });
        let freshness = &mut self.streams[topic as usize].freshness;
        let time = message.measured_at().map_or(Ok(now), |stamp| freshness.date(stamp, arrival))?;
        self.store(arrival, time, name, message)?;
        self.streams[topic as usize].freshness.accept(time, now);
        Ok(())
    }

    fn store(&mut self, arrival: Arrival, time: Time, name: &str, message: Message) -> Result<(), InputError> {
        if let Message::Scan(msg::LaserScan { header, .. }) | Message::Cloud(msg::PointCloud2 { header, .. }) = &message
            && self.source == Topic::Costmap
        {
            // The costmap cannot place it either, and so is blind to what it shows.
            require(!self.locator.lacks(header.frame()), || {
                format!("TF does not know its frame '{}'", header.frame())
            })?;
        }
        match message {
            Message::Odometry(odometry) => self.locator.take_odometry(time, &odometry)?,
            Message::Plan(path) => self.plan = Some(Framed { frame: path.frame().into(), value: path.plan()?.into() }),
            Message::Costmap(grid) => {
                let costmap = Framed::from_grid(grid, &self.locator.global_frame);
                self.missed_costmap = costmap.is_err();
                self.costmap = Some(costmap?);
                self.streams[Topic::CostmapUpdate as usize].freshness.forget();
            }
            Message::CostmapUpdate(update) => self.update_costmap(time, update)?,
            Message::Scan(scan) => self.senses.sensors.take(arrival, name, Sweep::Scan(scan), &self.params.inputs)?,
            Message::Cloud(cloud) => {
                self.senses.sensors.take(arrival, name, Sweep::Cloud(cloud), &self.params.inputs)?
            }
            Message::Map(map) => self.senses.take_map(map)?,
            Message::Tf(tf) => self.take_tf(arrival, &tf, false)?,
            Message::TfStatic(tf) => self.take_tf(arrival, &tf, true)?,
            Message::SpeedLimit(limit) => self.speed_limit = limit.limit()?,
            Message::Obstacles(obstacles) => {
                obstacles.placed(&Pose::default(), time)?;
                (self.obstacles, self.placed_obstacles) = (obstacles, None);
            }
            Message::ViaPoints(path) => {
                path.check_via_points()?;
                (self.via_points, self.placed_via_points) = (path, None);
            }
        }
        Ok(())
    }

    fn update_costmap(&mut self, time: Time, update: msg::OccupancyGridUpdate) -> Result<(), InputError> {
        let (Some(measured), Some(costmap)) = (self.measured(Topic::Costmap), &mut self.costmap) else {
            return Err(InputError("there is no costmap to update yet".into()));
        };
        require(!self.missed_costmap, || "the costmap that it updates was refused".into())?;
        require(time >= measured, || "it is older than the costmap".into())?;
        costmap.update(update)
    }

    fn take_tf(&mut self, arrival: Arrival, message: &msg::TfMessage, is_static: bool) -> Result<(), InputError> {
        let outcomes = message.transforms.iter().map(|transform| self.locator.tf.insert(arrival, transform, is_static));
        outcomes.reduce(Result::and).unwrap_or(Ok(()))
    }

    /// Whether the stamps of some measurement cannot be believed, so that it must be taken in as it arrives.
    #[cfg(any(feature = "ros", test))]
    pub fn dates_by_arrival(&self) -> bool {
        let measurements = [Topic::Odometry, Topic::Costmap, Topic::CostmapUpdate, Topic::Obstacles];
        self.senses.sensors.is_any_dated_by_arrival()
            || measurements.into_iter().any(|topic| self.streams[topic as usize].freshness.is_dated_by_arrival())
    }

    fn measured(&self, topic: Topic) -> Option<Time> {
        self.streams[topic as usize].freshness.measured()
    }

    fn timeout(&self, topic: Topic) -> (f64, &'static str) {
        let timeouts = &self.params.inputs;
        match topic {
            Topic::Odometry => (timeouts.odom_timeout, "odom_timeout"),
            Topic::Costmap => (timeouts.costmap_timeout, "costmap_timeout"),
            Topic::Scan => (timeouts.scan_timeout, "scan_timeout"),
            Topic::Obstacles => (timeouts.obstacles_timeout, "obstacles_timeout"),
            _ => (0.0, ""),
        }
    }

    /// Whether `topic` is missing or stale, with the last refusal if that may be why.
    fn wait_for(&self, topic: Topic) -> Option<Wait> {
        let (stream, updates) = (&self.streams[topic as usize], &self.streams[Topic::CostmapUpdate as usize]);
        let updated = topic == Topic::Costmap && updates.freshness.measured().is_some();
        let freshness = if updated { updates.freshness } else { stream.freshness };
        let ((timeout, parameter), name) = (self.timeout(topic), topic.words());
        let name = if topic == Topic::Obstacles { "list of obstacles" } else { name };
        let mut words = match freshness.measured() {
            _ if topic == Topic::Scan => self.senses.sensors.fault(&self.expected, self.now, &self.params.inputs)?,
            None => format!("waiting for the {name}"),
            Some(_) => format!("the {name} {}", freshness.staleness(self.now, timeout, parameter)?),
        };
        let related = match topic {
            Topic::Costmap => updates,
            Topic::Scan => &self.streams[Topic::Cloud as usize],
            _ => stream,
        };
        if let Some(cause) = stream.refused.as_ref().or(related.refused.as_ref()) {
            words += &format!(" (the last message was refused: {cause})");
        }
        Some(Wait { topic, words })
    }

    /// The inputs as they stand `now`.
    pub fn snapshot(&mut self, now: Time) -> Snapshot {
        let time = self.advance(now);
        let frame = match &self.costmap {
            Some(costmap) if self.source == Topic::Costmap => costmap.frame.clone(),
            _ => self.locator.global_frame.as_str().into(),
        };
        let scene = self.scene(&frame);
        let plan = self.plan.as_ref().map(|plan| plan.value.clone());
        Snapshot {
            time,
            frame,
            plan,
            speed_limit: self.speed_limit,
            jumps: self.jumps,
            sight: self.senses.sight(time),
            scene,
        }
    }

    /// The robot's pose and velocity as of `snapshot`, the last one made, however stale they were.
    pub fn last_known(&self, snapshot: &Snapshot) -> (Option<Pose>, Twist) {
        if let Ok(scene) = &snapshot.scene {
            return (Some(scene.input.pose), scene.input.velocity);
        }
        let locate = |frame| self.locator.locate(frame, self.locator.base(), self.now, Time(i64::MIN)).ok();
        let robot = locate(&snapshot.frame).or_else(|| locate(&self.locator.global_frame));
        (robot.map(|robot| planar(&robot.transform)), self.locator.velocity())
    }

    fn scene(&mut self, frame: &Arc<str>) -> Result<Observation, Wait> {
        let obstacles = (!self.obstacles.obstacles.is_empty()).then_some(Topic::Obstacles);
        let needed = [Topic::Odometry, self.source].into_iter().chain(obstacles);
        if let Some(mut wait) = Wait::all(needed.filter_map(|topic| self.wait_for(topic))) {
            wait.words += if self.plan.is_none() { "; waiting for a plan" } else { "" };
            return Err(wait);
        }
        let now = self.now;
        let robot = self.locator.locate(frame, self.locator.base(), now, now)?;
        let mut input = Input::new(now.seconds(), planar(&robot.transform), self.locator.velocity());
        input.age = robot.measured.map_or(0.0, |measured| now.since(measured));
        let plan_frame = or_else(self.plan.as_ref().map_or("", |plan| &plan.frame), frame).to_owned();
        input.plan_origin = self.origin(frame, &plan_frame, now)?;
        if self.params.robot.max_traction == 0.0 && plan_frame != **frame {
            self.localiser.observe(&input, now);
        }
        let (grid, measured) = match &self.costmap {
            Some(costmap) if self.source == Topic::Costmap => {
                let measured = self.measured(Topic::CostmapUpdate).or(self.measured(Topic::Costmap)).unwrap_or(now);
                self.senses.watch(&self.locator, costmap, &input.pose, measured, now);
                (costmap.value.clone(), measured)
            }
            _ => (self.senses.draw(&self.locator, frame, &input.pose, now)?, now),
        };
        let published = self.obstacles_in(frame)?;
        let (costmap, obstacles) = self.senses.separate(grid, measured, published, now);
        Ok(Observation { input, costmap, obstacles, via_points: self.via_points_in(&plan_frame)? })
    }

    /// Where `source` was in `target` at `time`. An empty `source` is `target`.
    fn origin(&self, target: &str, source: &str, time: Time) -> Result<Pose, Wait> {
        Ok(planar(&self.locator.locate(target, or_else(source, target), time, self.now)?.transform))
    }

    fn obstacles_in(&mut self, frame: &Arc<str>) -> Result<Arc<[Obstacle]>, Wait> {
        if let Some((_, placed)) = self.placed_obstacles.as_ref().filter(|(placed_in, _)| placed_in == frame) {
            return Ok(placed.clone());
        }
        let time = self.measured(Topic::Obstacles).unwrap_or(self.now);
        let source = if self.obstacles.obstacles.is_empty() { "" } else { self.obstacles.header.frame() };
        let placed = self.obstacles.placed(&self.origin(frame, source, time)?, time);
        let placed = placed.map_err(|error| Wait { topic: Topic::Obstacles, words: error.0 })?;
        Ok(self.placed_obstacles.insert((frame.clone(), placed.into())).1.clone())
    }

    fn via_points_in(&mut self, frame: &str) -> Result<Arc<[[f64; 2]]>, Wait> {
        if let Some(placed) = &self.placed_via_points {
            return Ok(placed.clone());
        }
        let poses = if self.plan.is_some() { self.via_points.poses.as_slice() } else { &[] };
        let source = if poses.is_empty() { "" } else { self.via_points.frame() };
        let origin = self.origin(frame, source, self.now)?.frame();
        let placed = poses.iter().map(|pose| origin.to_world(pose.pose.planar().position()).into()).collect();
        Ok(self.placed_via_points.insert(placed).clone())
    }
}
