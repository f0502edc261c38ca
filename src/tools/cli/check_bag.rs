//! `tautline check BAG`: what each sensor of a recording sends, what Tautline makes of it, and what to set.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::ControlFlow;
use std::path::Path;

use super::Failure;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::msg::{self, Cdr, LaserScan};
use crate::io::inputs::{Inputs, Message, Time, Topic};
use crate::params::Params;
use crate::params::table::inputs::{ObstacleSource, is_topic};
use crate::world::Costmap;

/// What a beam may hold in place of a range, and what is made of that.
const VALUES: [(&str, &str); 6] = [
    ("+inf", "open space; it frees an obstacle only once that beam has had an echo"),
    ("NaN", "open space once that beam has had an echo, and unseen until then"),
    ("0 or an error code", "open space once that beam has had an echo, and unseen until then"),
    ("range_max or more", "no echo; a value beyond range_max never frees an obstacle"),
    ("-inf", "an obstacle that is too near to measure, unless it is the robot's own body"),
    ("under range_min", "no information"),
];
/// Odometry only echoes the command if this share of its moving twists equal one of the last few commands.
const ECHOES: f64 = 0.8;
const COMMANDS_KEPT: usize = 8;
/// The survey's clock is this far ahead of the last odometry, s, so that no stamp lies in its future.
const SLACK: f64 = 1.0;
const MOST_TOPICS: usize = 16;

/// What is said of one topic. `--json` prints a list of these.
#[derive(Default, serde::Serialize)]
pub(super) struct Account {
    pub topic: String,
    pub sends: Vec<String>,
    pub taken_as: Vec<String>,
    pub advice: Vec<String>,
}

/// Whether `path` is a rosbag, and so no parameter file.
pub(super) fn is_bag(path: &Path) -> bool {
    path.is_dir()
        || path.ends_with("metadata.yaml")
        || path.extension().is_some_and(|it| ["mcap", "db3", "bag", "zstd"].iter().any(|known| it == *known))
}

/// How many messages came, and the first and the last of their stamps.
#[derive(Default)]
struct Traffic(usize, Option<[Time; 2]>);

impl Traffic {
    fn count(&mut self, stamp: Time) {
        *self = Self(self.0 + 1, Some([self.1.map_or(stamp, |[first, _]| first), stamp]));
    }

    fn period(&self) -> Option<f64> {
        self.1.map(|[first, last]| last.since(first) / (self.0 - 1) as f64).filter(|&period| period > 0.0)
    }

    fn words(&self, what: &str) -> String {
        format!(
            "{} {what}{}",
            self.0,
            self.period().map_or(String::new(), |period| format!(" at {:.1} Hz", 1.0 / period))
        )
    }
}

/// One topic of scans or clouds, read as the node would read it.
struct SensorSurvey {
    name: String,
    topic: Topic,
    inputs: Inputs,
    traffic: Traffic,
    shape: String,
    /// The beams or points in all, and those with each of [`VALUES`].
    beams: usize,
    values: [usize; VALUES.len()],
    /// The messages that were placed, the cells that were then occupied, and the ids of all that moved.
    placed: usize,
    occupied: usize,
    moving: BTreeSet<u64>,
    fault: Option<String>,
}

impl SensorSurvey {
    fn new(name: &str, topic: Topic, params: &Params) -> Self {
        let mut params = params.clone();
        let inputs = &mut params.inputs;
        (inputs.obstacle_source, inputs.odom_timeout, inputs.scan_timeout, inputs.tf_timeout) =
            (ObstacleSource::Scan, 0.0, 0.0, 0.0);
        let (inputs, traffic, moving) = (Inputs::new(&params), Traffic::default(), BTreeSet::new());
        Self {
            name: name.into(),
            topic,
            inputs,
            traffic,
            shape: String::new(),
            beams: 0,
            values: [0; 6],
            placed: 0,
            occupied: 0,
            moving,
            fault: None,
        }
    }

    fn take(&mut self, now: Time, cdr: &[u8]) {
        match self.topic.decode(cdr) {
            Ok(Message::Scan(scan)) => self.count_scan(&scan),
            Ok(Message::Cloud(cloud)) => {
                self.traffic.count(cloud.header.stamp);
                let fields: Vec<_> = cloud.fields.iter().take(16).map(|field| field.name.as_str()).collect();
                self.shape = format!(
                    "{} x {} points of {} in the frame '{}'",
                    cloud.width,
                    cloud.height,
                    fields.join(", "),
                    cloud.header.frame()
                );
            }
            _ => {}
        }
        if let Err(refusal) = self.inputs.take_cdr_from(now, self.topic, &self.name, cdr) {
            self.fault = Some(refusal.to_string());
        }
    }

    /// Runs a cycle, by when the transforms for the last message have come.
    fn place(&mut self, now: Time) {
        match self.inputs.snapshot(now).scene {
            Ok(scene) => {
                self.placed += 1;
                self.occupied += scene.costmap.cells.iter().filter(|&&cell| cell == Costmap::LETHAL).count();
                self.moving.extend(scene.obstacles.iter().filter_map(|obstacle| Some(obstacle.track?.0)));
            }
            Err(wait) if self.placed == 0 => self.fault = Some(wait.words.replace("; waiting for a plan", "")),
            Err(_) => {}
        }
    }

    fn count_scan(&mut self, scan: &LaserScan) {
        self.traffic.count(scan.header.stamp);
        let (count, range_min, range_max) = (scan.ranges.len(), scan.range_min, scan.range_max);
        let (degrees, sweep) =
            ((scan.angle_increment * count as f32).abs().to_degrees().min(360.0), scan.time_increment * count as f32);
        self.shape = format!(
            "{count} beams over {degrees:.0}° in {sweep:.2} s, from {range_min} to {range_max} m, in the frame '{}'",
            scan.header.frame()
        );
        self.beams += count;
        for &range in &scan.ranges {
            let holds = [
                range == f32::INFINITY,
                range.is_nan(),
                range.abs() < range_min.clamp(0.001, 0.02),
                range >= range_max,
                range == f32::NEG_INFINITY,
                range < range_min,
            ];
            holds.iter().position(|&holds| holds).into_iter().for_each(|value| self.values[value] += 1);
        }
    }

    fn account(mut self, params: &Params) -> Account {
        let (inputs, is_cloud) = (&params.inputs, self.topic == Topic::Cloud);
        let sends = vec![self.traffic.words(if is_cloud { "clouds" } else { "scans" }), self.shape];
        let mut account = Account { sends, advice: self.inputs.notices(), ..Account::default() };
        for ((value, meaning), count) in VALUES.into_iter().zip(self.values).filter(|(_, count)| *count > 0) {
            account.sends.push(format!("{value} for {:.1}% of the beams", 100.0 * count as f64 / self.beams as f64));
            account.taken_as.push(format!("{value}: {meaning}"));
        }
        if is_cloud {
            let own = inputs.of_sensor(&self.name, true);
            let lowest = if own.min_obstacle_height == 0.0 {
                "the floor".into()
            } else {
                format!("{} m", own.min_obstacle_height)
            };
            account
                .taken_as
                .push(format!("points above {lowest} and up to {} m are obstacles", own.max_obstacle_height));
        }
        if let Some(mean) = self.occupied.checked_div(self.placed) {
            account
                .taken_as
                .push(format!("{mean} occupied cells on average; moving obstacles tracked: {}", self.moving.len()));
        }
        // What kept the first few from being placed has passed.
        let fault = self.fault.filter(|fault| self.placed == 0 || fault.contains("refused"));
        account.advice.extend(fault.map(|fault| format!("the robot would stop: {fault}")));
        let (parameter, listed) =
            if is_cloud { ("cloud_topics", &inputs.cloud_topics) } else { ("scan_topics", &inputs.scan_topics) };
        if !listed.iter().any(|set| is_topic(&self.name, set)) {
            account.advice.push(format!("it is not read. To use it, add {} to `{parameter}`", self.name));
        }
        if let Some(period) =
            self.traffic.period().filter(|period| inputs.scan_timeout > 0.0 && 2.0 * period > inputs.scan_timeout)
        {
            account
                .advice
                .push(format!("one lost message would stop the robot. Set `scan_timeout: {:.1}`", 3.0 * period));
        }
        Account { topic: self.name, ..account }
    }
}

/// The odometry, held against the commands, and the localiser's corrections of it.
#[derive(Default)]
struct MotionSurvey {
    traffic: Traffic,
    frames: (String, String),
    pose: Pose,
    commands: VecDeque<Twist>,
    /// The twists that were not zero, and those of them that equalled a command.
    moving: usize,
    echoed: usize,
    /// Where the localiser has the odometry's frame, how often that changed, and the most that it moved the robot.
    origin: Option<Pose>,
    corrections: usize,
    largest: f64,
}

impl MotionSurvey {
    fn take_odometry(&mut self, odometry: &msg::Odometry) {
        let twist = odometry.twist.planar();
        self.traffic.count(odometry.header.stamp);
        self.pose = odometry.pose.planar();
        self.frames = (odometry.header.frame().into(), odometry.child_frame_id.clone());
        self.moving += usize::from(twist != Twist::ZERO);
        self.echoed += usize::from(twist != Twist::ZERO && self.commands.contains(&twist));
    }

    fn take_tf(&mut self, tf: &msg::TfMessage) {
        for link in tf.transforms.iter().filter(|link| msg::frame_name(&link.child_frame_id) == self.frames.0) {
            let origin = link.transform.planar();
            if let Some(last) = self.origin.replace(origin).filter(|last| *last != origin) {
                self.corrections += 1;
                self.largest = self.largest.max(last.compose(&self.pose).distance(&origin.compose(&self.pose)));
            }
        }
    }

    fn account(self, topic: &str, params: &Params) -> Account {
        let sends = vec![format!(
            "{}, from '{}' to '{}'",
            self.traffic.words("messages of odometry"),
            self.frames.0,
            self.frames.1
        )];
        let mut account = Account { topic: topic.into(), sends, ..Account::default() };
        if self.moving == 0 {
            account.taken_as.push("its twist is always zero, so the change of pose stands in for it".into());
        } else if self.echoed as f64 > ECHOES * self.moving as f64 {
            account.taken_as.push(
                "its twist equals the command, as open-loop odometry's does, so the base's delay cannot be learnt"
                    .into(),
            );
            account.advice.push(format!(
                "measure the delay and set `command_delay`, which is {} s now",
                params.robot.command_delay
            ));
        } else {
            account.taken_as.push("a measurement, from which the base's delay and brakes are learnt".into());
        }
        let seconds = self.traffic.1.map_or(0.0, |[first, last]| last.since(first));
        if self.corrections > 0 {
            let apart = seconds / self.corrections as f64;
            account.sends.push(format!("a localiser corrects it every {apart:.2} s, by up to {:.2} m", self.largest));
            if apart > 0.25 && params.robot.max_traction == 0.0 {
                account.advice.push("the slip of the tyres cannot be learnt from such steps. If the floor is slippery, set `max_traction`".into());
            }
        }
        account
    }
}

/// An account of the odometry, and of each topic of scans or clouds.
pub(super) fn survey(path: &Path, params: &Params) -> Result<Vec<Account>, Failure> {
    let mut bag = super::bags::open(path)?;
    let topics: Vec<_> =
        bag.topics().iter().map(|it| (it.name.clone(), it.ros_type.replace("/msg/", "/"), it.count)).collect();
    let of_type = |ros_type: &str| -> Vec<usize> {
        (0..topics.len())
            .filter(|&at| topics[at].2 > 0 && topics[at].1 == ros_type.replace("/msg/", "/"))
            .take(MOST_TOPICS)
            .collect()
    };
    let named = |topic: Topic| of_type(topic.ros_type()).into_iter().map(move |at| (at, topic));
    let sensors = named(Topic::Scan).chain(named(Topic::Cloud));
    let mut sensors: BTreeMap<_, _> =
        sensors.map(|(at, topic)| (at, SensorSurvey::new(&topics[at].0, topic, params))).collect();
    let odometry =
        of_type(msg::Odometry::TYPE).into_iter().min_by_key(|&at| !is_topic(&topics[at].0, &params.server.odom_topic));
    let (transforms, plain, stamped) =
        (of_type(msg::TfMessage::TYPE), of_type(msg::Twist::TYPE), of_type(msg::TwistStamped::TYPE));
    if sensors.is_empty() && odometry.is_none() {
        return Err(crate::error::InputError(format!(
            "{}: it has no LaserScan, PointCloud2 or Odometry",
            path.display()
        ))
        .into());
    }

    let wanted: Vec<usize> =
        sensors.keys().chain(&odometry).chain(&transforms).chain(&plain).chain(&stamped).copied().collect();
    let (mut motion, mut now) = (MotionSurvey::default(), Time::ZERO);
    bag.read(&wanted, &mut |record| {
        let (at, cdr) = (record.topic, record.data);
        let topic = if Some(at) == odometry {
            Topic::Odometry
        } else if topics[at].0.contains("static") {
            Topic::TfStatic
        } else {
            Topic::Tf
        };
        let message = (topic == Topic::Odometry || transforms.contains(&at)).then(|| topic.decode(cdr).ok()).flatten();
        match &message {
            Some(Message::Odometry(odometry)) => motion.take_odometry(odometry),
            Some(Message::Tf(tf)) => motion.take_tf(tf),
            _ if plain.contains(&at) => motion.commands.extend(msg::Twist::decode(cdr).map(|it| it.planar())),
            _ if stamped.contains(&at) => {
                motion.commands.extend(msg::TwistStamped::decode(cdr).map(|it| it.twist.planar()))
            }
            _ => {}
        }
        motion.commands.drain(..motion.commands.len().saturating_sub(COMMANDS_KEPT));
        // The odometry's stamps are the clock, so that a simulator's run that was recorded by the wall's keeps its order.
        now = motion.traffic.1.map_or(Time::ZERO, |[_, last]| last.after(SLACK));
        if let Some(sensor) = sensors.get_mut(&at) {
            if sensor.traffic.0 > 0 {
                sensor.place(now);
            }
            sensor.take(now, cdr);
        } else if let Some(message) = message {
            sensors.values_mut().for_each(|sensor| _ = sensor.inputs.take(now, message.clone()));
        }
        ControlFlow::Continue(())
    })?;
    sensors.values_mut().for_each(|sensor| sensor.place(now));
    let motion = odometry.map(|at| motion.account(&topics[at].0, params));
    Ok(sensors.into_values().map(|sensor| sensor.account(params)).chain(motion).collect())
}

/// The accounts as lines of text. What a bag holds cannot steer the terminal.
pub(super) fn for_a_person(accounts: &[Account]) -> String {
    let mut lines = Vec::new();
    for Account { topic, sends, taken_as, advice } in accounts {
        lines.push(topic.clone());
        let nothing = ["nothing".to_owned()];
        for (heading, items) in [
            ("sends", &sends[..]),
            ("taken as", taken_as),
            ("to mind", if advice.is_empty() { &nothing } else { advice }),
        ] {
            let headings = std::iter::once(heading).chain(std::iter::repeat(""));
            lines.extend(headings.zip(items).map(|(heading, item)| format!("  {heading:10}{item}")));
        }
    }
    lines.iter().map(|line| line.replace(char::is_control, "?")).collect::<Vec<_>>().join("\n")
}
