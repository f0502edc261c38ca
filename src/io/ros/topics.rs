//! The topics that the node subscribes to.

use std::collections::BTreeMap;

use r2r::QosProfile;

use super::arguments::Arguments;
use super::failure::Failure;
use super::footprint;
use super::intake::{Intake, any_publisher};
use super::shared::Shared;
use crate::error::InputError;
use crate::io::inputs::Topic;
use crate::io::param_files::{Setup, is_relative};
use crate::params::table::inputs::ObstacleSource;

/// Gives the absolute name and the type of each input.
pub(super) fn subscribe(
    intake: &mut Intake,
    shared: &Shared,
    arguments: &Arguments,
) -> Result<Vec<(String, &'static str)>, Failure> {
    let (node, setup) = (intake.node.fully_qualified_name()?, shared.with(|server| server.setup()));
    let params = setup.params();
    // What belongs to the costmap goes where the costmap goes, unless it has a rule of its own.
    let costmap = arguments.resolve(&node, Topic::Costmap.name());
    let beside_costmap =
        |name: &str| format!("{}/{name}", costmap.rsplit_once('/').map_or("", |(namespace, _)| namespace));
    let unless_remapped =
        |name: &str, other| if arguments.remapped(&node, name).is_some() { name.into() } else { other };
    let needed = |topic: &Topic| match topic {
        Topic::Costmap | Topic::CostmapUpdate => params.inputs.obstacle_source == ObstacleSource::Costmap,
        Topic::Scan | Topic::Cloud | Topic::Map => false,
        _ => true,
    };
    let mut inputs = Vec::new();
    for topic in Topic::ALL.into_iter().filter(needed) {
        let name = match topic {
            Topic::Odometry => params.server.odom_topic.clone(),
            Topic::SpeedLimit => params.server.speed_limit_topic.clone(),
            Topic::Obstacles => params.server.obstacles_topic.clone(),
            Topic::CostmapUpdate => unless_remapped(topic.name(), format!("{costmap}_updates")),
            _ => topic.name().into(),
        };
        let shared = shared.clone();
        intake.listen(&name, topic.ros_type(), &profiles(topic), move |cdr| {
            let message = topic.decode(cdr).ok();
            shared.with(|server| server.receive(topic, "", message, cdr));
        })?;
        inputs.push((arguments.resolve(&node, &name), topic.ros_type()));
    }

    let (outline, is_stamped) =
        (unless_remapped(footprint::TOPIC, beside_costmap("footprint")), params.costmap.subscribe_to_stamped_footprint);
    footprint::subscribe(intake, shared, &outline, beside_costmap("local_costmap"), is_stamped)?;
    inputs.push((arguments.resolve(&node, &outline), footprint::ros_type(is_stamped)));

    inputs.extend(subscribe_to_sensors(intake, shared, &setup, |name| arguments.resolve(&node, name), beside_costmap)?);
    Ok(inputs)
}

/// What is done with the messages of a sensor's topic.
#[derive(Default)]
struct Uses {
    /// The name before any remapping.
    name: String,
    /// Whether they are read as scans or clouds.
    is_read: bool,
    /// The sensors of the costmap that they show to be alive.
    sensors: Vec<usize>,
}

/// Subscribes once to each topic of the lasers, of the clouds and of the costmap's sensors.
fn subscribe_to_sensors(
    intake: &mut Intake,
    shared: &Shared,
    setup: &Setup,
    resolve: impl Fn(&str) -> String,
    beside_costmap: impl Fn(&str) -> String,
) -> Result<Vec<(String, &'static str)>, InputError> {
    let (inputs, cloud) = (&setup.params().inputs, Topic::Cloud.ros_type());
    let needs_scans = inputs.obstacle_source == ObstacleSource::Scan;
    let mut topics = BTreeMap::<_, Uses>::new();
    let mut note = |name: &str, ros_type, sensor: Option<usize>| {
        let in_costmap = (!needs_scans && is_relative(name)).then(|| beside_costmap(name));
        for name in in_costmap.into_iter().chain([name.into()]) {
            let uses = topics.entry((resolve(&name), ros_type)).or_insert(Uses { name, ..Uses::default() });
            uses.is_read |= sensor.is_none();
            uses.sensors.extend(sensor);
        }
    };
    for name in if needs_scans { inputs.scan_topics.clone() } else { setup.tracker_topics() } {
        note(&name, Topic::Scan.ros_type(), None);
    }
    for name in if needs_scans { inputs.cloud_topics.clone() } else { setup.tracker_clouds() } {
        note(&name, cloud, None);
    }
    for (index, sensor) in setup.sensors().iter().enumerate() {
        sensor.topics.iter().for_each(|name| note(name, sensor.ros_type, Some(index)));
    }
    if needs_scans {
        shared.with(|server| server.expect_sensors(topics.values().map(|uses| uses.name.clone()).collect()));
    }
    let mut subscribed = Vec::new();
    for ((resolved, ros_type), Uses { name, is_read, sensors }) in topics {
        let shared = shared.clone();
        let (topic, depth) = if ros_type == cloud { (Topic::Cloud, 2) } else { (Topic::Scan, 8) };
        // Scans and clouds add up, and several sensors may share the topic.
        let (qos, given) = (QosProfile::sensor_data().keep_last(if is_read { depth } else { 1 }), name.clone());
        let listening = intake.listen(&name, ros_type, &[qos], move |cdr| {
            let scan = is_read.then(|| topic.decode(cdr).ok());
            shared.with(|server| {
                let refused = scan.and_then(|scan| server.receive(topic, &given, scan, cdr));
                server.hear_sensors(&sensors, refused.as_ref());
            });
        });
        match listening {
            Ok(()) => subscribed.push((resolved, ros_type)),
            Err(error) if needs_scans => return Err(error),
            Err(error) => log::warn!("{error}"),
        }
    }
    Ok(subscribed)
}

fn profiles(topic: Topic) -> Vec<QosProfile> {
    match topic {
        // Best effort hears every publisher, and of a stream the next message soon makes up for a lost one.
        Topic::Odometry | Topic::Obstacles => vec![QosProfile::sensor_data().keep_last(1)],
        Topic::Tf => vec![QosProfile::sensor_data().keep_last(100)],
        Topic::TfStatic | Topic::CostmapUpdate => any_publisher(100).into(),
        _ => any_publisher(1).into(),
    }
}
