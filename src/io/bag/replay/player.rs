//! Feeds a bag's messages to the inputs, and runs the cycles between them.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, RangeInclusive};
use std::time::Instant;

use super::choice::Choice;
use super::clock::Timekeeper;
use super::cycle::{Cycle, objection};
use super::odometry::{OdometrySurvey, TwistFromPoses};
use super::raw_costmap;
use super::role::Role;
use super::schedule::{Schedule, Tick};
use super::track::Track;
use crate::controller::Controller;
use crate::geometry::{Pose, Twist};
use crate::io::bag::error::BagError;
use crate::io::bag::read::{Bag, Record};
use crate::io::bag::record::Recorder;
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Feed, Inputs, Message, Snapshot, Time, Topic};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::world::Costmap;

/// The controller runs for this many seconds before the part that is asked for, so that it does not start it cold.
const LEAD_IN: f64 = 10.0;
/// A recorded command counts for this many seconds, or for two periods if that is longer.
const COMMAND_HOLDS: f64 = 0.5;
/// How many bytes of static TF from before that part are kept for its recording.
const MOST_STATIC_TF: usize = 4 << 20;
/// With no obstacles in the bag, an empty costmap is centred on the robot this often, s.
const EMPTY_FLOOR_PERIOD: f64 = 0.2;

/// A replay that is ready to run.
pub(crate) struct Replay<'a> {
    pub choice: &'a Choice,
    pub odometry: &'a OdometrySurvey,
    pub params: &'a Params,
    /// The part to replay, in seconds from the bag's start.
    pub part: RangeInclusive<f64>,
    pub recorder: Option<&'a mut Recorder>,
    /// Is told how far through the bag the replay is, from 0 to 1.
    pub progress: &'a dyn Fn(f64),
}

impl Replay<'_> {
    /// Gives each cycle to `observe`, from the first odometry to the last message that is used.
    pub fn run<E: From<BagError>>(
        self,
        bag: &mut Bag,
        observe: &mut dyn FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<(), E> {
        let (start, end) = bag.span();
        let roles = self.choice.roles();
        let mut player = Player::new(self, bag)?;
        let mut outcome = Ok(ControlFlow::Continue(()));
        bag.read(&roles.keys().copied().collect::<Vec<_>>(), &mut |record| {
            (player.replay.progress)(record.received.since(start) / end.since(start));
            outcome = player.take(roles[&record.topic], record, observe);
            *outcome.as_ref().unwrap_or(&ControlFlow::Break(()))
        })?;
        if outcome?.is_continue() {
            let just_after = Time(player.now.0.saturating_add(1));
            player.run_cycles(just_after, observe).map(drop)?;
        }
        Ok(())
    }
}

struct Player<'a> {
    replay: Replay<'a>,
    start: Time,
    timekeeper: Timekeeper,
    decode_command: fn(&[u8]) -> Option<msg::Twist>,
    /// Whether Tautline made the bag. Its base may be slow or noisy on purpose, and its commands must come out again.
    is_ours: bool,
    /// The places of the chosen topics that have Nav2's raw costmaps.
    raw: Vec<usize>,
    /// Only where the bag has no plan.
    track: Option<Track>,
    twist: Option<TwistFromPoses>,
    floor_sent: Option<Time>,
    now: Time,
    schedule: Option<Schedule>,
    /// Of the bag's topics.
    names: Vec<String>,
    inputs: Inputs,
    feed: Feed,
    controller: Controller,
    pose: Option<Pose>,
    command: Option<(Time, Twist)>,
    /// Until the recording starts: the earlier messages that will still hold then.
    latched: Option<BTreeMap<Topic, Vec<Vec<u8>>>>,
}

impl<'a> Player<'a> {
    fn new(replay: Replay<'a>, bag: &mut Bag) -> Result<Self, BagError> {
        let (choice, mut params) = (replay.choice, replay.params.clone());
        params.inputs.obstacle_source = if choice.has(Topic::Costmap) || !choice.has_obstacles() {
            ObstacleSource::Costmap
        } else {
            ObstacleSource::Scan
        };
        let mut inputs = Inputs::new(&params);
        if choice.has(Topic::Map) && !choice.has(Topic::Scan) && !choice.has(Topic::Cloud) {
            inputs.rely_on_map();
        }
        Ok(Self {
            start: bag.span().0,
            timekeeper: Timekeeper::new(bag, choice)?,
            is_ours: bag.parameters().is_some(),
            decode_command: choice.command_decoder(bag),
            raw: choice.roles().iter().filter(|(at, role)| role.is_raw(&bag.topics()[**at])).map(|it| *it.0).collect(),
            track: (!choice.has(Topic::Plan)).then(|| Track::read(bag, choice)).transpose()?,
            twist: TwistFromPoses::new(replay.odometry).filter(|_| bag.parameters().is_none()),
            floor_sent: None,
            now: Time::ZERO,
            schedule: None,
            names: bag.topics().iter().map(|topic| topic.name.clone()).collect(),
            inputs,
            feed: Feed::default(),
            controller: Controller::new(&params),
            pose: None,
            command: None,
            latched: (*replay.part.start() > 0.0).then(BTreeMap::new),
            replay,
        })
    }

    fn take<E: From<BagError>>(
        &mut self,
        role: Role,
        record: Record,
        observe: &mut dyn FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<ControlFlow<()>, E> {
        let (now, jumped) = self.timekeeper.at(role, record);
        if let Some(schedule) = self.schedule.as_mut().filter(|_| jumped) {
            schedule.restart(now);
            self.command = None;
        }
        let flow = self.run_cycles(now, observe)?;
        self.now = now;
        match role {
            _ if flow.is_break() => {}
            Role::Input(Topic::Odometry) => self.take_odometry(record)?,
            // One that cannot be read is refused as any other is.
            Role::Input(topic) if self.raw.contains(&record.topic) => {
                let data = raw_costmap::translate(topic, record.data).unwrap_or_default();
                self.take_input(topic, Record { data: &data, ..record })?;
            }
            Role::Input(topic) => self.take_input(topic, record)?,
            Role::Command => self.take_command(record.data)?,
            Role::Clock => {}
        }
        Ok(flow)
    }

    /// With it comes whatever stands in for a topic that the bag lacks.
    fn take_odometry(&mut self, record: Record) -> Result<(), BagError> {
        let mended = self.twist.as_mut().and_then(|twist| twist.mend(self.now, record.data));
        self.take_input(Topic::Odometry, Record { data: mended.as_deref().unwrap_or(record.data), ..record })?;
        if let Some(plan) = self.track.as_mut().and_then(|track| track.plan(record.received, self.now, record.data)) {
            self.take_input(Topic::Plan, Record { data: &plan.encode(), ..record })?;
        }
        let is_due = self.floor_sent.is_none_or(|sent| self.now.since(sent).abs() >= EMPTY_FLOOR_PERIOD);
        if is_due
            && !self.replay.choice.has_obstacles()
            && let Some(floor) = self.empty_floor(record.data)
        {
            self.floor_sent = Some(self.now);
            self.take_input(Topic::Costmap, Record { data: &floor.encode(), ..record })?;
        }
        Ok(())
    }

    fn empty_floor(&self, odometry: &[u8]) -> Option<msg::OccupancyGrid> {
        let (odometry, size) = (msg::Odometry::decode(odometry).ok()?, &self.replay.params.costmap);
        let ([x, y, _], cells) = (odometry.pose.position, |side: f64| (side / size.resolution).round() as usize);
        let (corner, width, height) =
            (Pose::new(x - size.width / 2.0, y - size.height / 2.0, 0.0), cells(size.width), cells(size.height));
        let floor = Costmap::new(corner, size.resolution, width, height, vec![0; width * height]).ok()?;
        Some(msg::OccupancyGrid::new(self.now, odometry.header.frame(), floor))
    }

    fn take_input(&mut self, topic: Topic, record: Record) -> Result<(), BagError> {
        let elapsed = Time(record.received.0.saturating_sub(self.start.0));
        match self.inputs.take_cdr_from(self.now, topic, &self.names[record.topic], record.data) {
            Err(refusal) if !refusal.throttled => log::warn!("at {:.2} s: {refusal}", elapsed.seconds()),
            _ => {}
        }
        if topic == Topic::Odometry && self.schedule.is_none() {
            let first = Tick { robot: self.now, replay: elapsed };
            self.schedule = Some(Schedule::new(first, self.replay.params.robot.controller_frequency));
        }
        match (&mut self.replay.recorder, &mut self.latched) {
            (Some(recorder), None) => recorder.input_cdr(self.now, topic, record.data)?,
            (Some(_), Some(latched)) => latch(latched.entry(topic).or_default(), topic, record.data),
            (None, _) => {}
        }
        Ok(())
    }

    fn take_command(&mut self, cdr: &[u8]) -> Result<(), BagError> {
        let command = (self.decode_command)(cdr);
        self.command = command.map(|command| (self.now, command.planar()));
        match (&mut self.replay.recorder, command) {
            (Some(recorder), Some(command)) if self.latched.is_none() => recorder.recorded_command(self.now, &command),
            _ => Ok(()),
        }
    }

    /// Runs the cycles that fall before `now`. It breaks at the end of the part.
    fn run_cycles<E: From<BagError>>(
        &mut self,
        now: Time,
        observe: &mut dyn FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<ControlFlow<()>, E> {
        while let Some(tick) = self.schedule.as_mut().and_then(|schedule| schedule.next_before(now)) {
            if tick.replay.seconds() > *self.replay.part.end() {
                return Ok(ControlFlow::Break(()));
            } else if tick.replay.seconds() >= self.replay.part.start() - LEAD_IN {
                self.cycle(tick, observe)?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn cycle<E: From<BagError>>(
        &mut self,
        tick: Tick,
        observe: &mut dyn FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<(), E> {
        let (time, started) = (tick.replay.seconds(), Instant::now());
        let snapshot = self.inputs.snapshot(tick.robot);
        if let Some(scene) = snapshot.scene.as_ref().ok().filter(|_| !self.is_ours) {
            self.controller.sync_to_odometry(scene.input.velocity);
        }
        let mut decision = self.feed.run(&snapshot, &mut self.controller);
        let took = started.elapsed();
        self.inputs.notices().iter().for_each(|notice| log::warn!("at {time:.2} s: {notice}"));
        let has_obstacles = self.replay.choice.has_obstacles();
        decision.clearance = decision.clearance.filter(|_| has_obstacles);
        let (pose, velocity) = self.inputs.last_known(&snapshot);
        self.pose = pose.or(self.pose);
        if time < *self.replay.part.start() {
            return Ok(());
        }
        self.record_latched(&snapshot)?;
        if let Some(recorder) = &mut self.replay.recorder {
            recorder.cycle(&snapshot, &decision, &self.controller)?;
        }
        let holds = COMMAND_HOLDS.max(2.0 / self.replay.params.robot.controller_frequency);
        let recorded = self.command.filter(|(sent, _)| tick.robot.since(*sent) <= holds).map(|(_, command)| command);
        let (pose, controller) = (self.pose.unwrap_or_default(), &self.controller);
        let objection =
            recorded.filter(|_| has_obstacles).and_then(|it| objection(controller, &snapshot, &decision, it));
        observe(&Cycle {
            time,
            pose,
            velocity,
            recorded,
            objection,
            snapshot: &snapshot,
            decision: &decision,
            controller,
            took,
        })
    }

    /// Starts the recording of a part with what it needs from before it.
    fn record_latched(&mut self, snapshot: &Snapshot) -> Result<(), BagError> {
        let (Some(latched), Some(recorder)) = (self.latched.take(), &mut self.replay.recorder) else { return Ok(()) };
        for (topic, messages) in latched {
            match (topic, &snapshot.scene) {
                (Topic::CostmapUpdate, _) => {}
                // With all its updates so far.
                (Topic::Costmap, Ok(scene)) => {
                    let grid = msg::OccupancyGrid::new(snapshot.time, &snapshot.frame, (*scene.costmap).clone());
                    recorder.input(snapshot.time, &Message::Costmap(grid))?;
                }
                _ => messages.iter().try_for_each(|cdr| recorder.input_cdr(snapshot.time, topic, cdr))?,
            }
        }
        Ok(())
    }
}

/// Keeps the last message of a topic, and all the different ones of static TF.
fn latch(kept: &mut Vec<Vec<u8>>, topic: Topic, cdr: &[u8]) {
    kept.retain(|old| topic == Topic::TfStatic && old != cdr);
    kept.push(cdr.into());
    while kept.len() > 1 && (kept.len() > 1000 || kept.iter().map(Vec::len).sum::<usize>() > MOST_STATIC_TF) {
        kept.remove(0);
    }
}
