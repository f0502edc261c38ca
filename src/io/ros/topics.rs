//! The topics that the node subscribes to.

use r2r::QosProfile;

use super::arguments::Arguments;
use super::failure::Failure;
use super::footprint;
use super::intake::{Intake, any_publisher};
use super::shared::Shared;
use crate::io::inputs::Topic;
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
        Topic::Scan => params.inputs.obstacle_source == ObstacleSource::Scan,
        Topic::Map => false,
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
            shared.with(|server| server.receive(topic, message, cdr));
        })?;
        inputs.push((arguments.resolve(&node, &name), topic.ros_type()));
    }

    let (outline, is_stamped) =
        (unless_remapped(footprint::TOPIC, beside_costmap("footprint")), params.costmap.subscribe_to_stamped_footprint);
    footprint::subscribe(intake, shared, &outline, beside_costmap("local_costmap"), is_stamped)?;
    inputs.push((arguments.resolve(&node, &outline), footprint::ros_type(is_stamped)));

    for (index, sensor) in setup.sensors().iter().enumerate() {
        // Up to Jazzy a relative topic lies in the costmap's namespace, and later in the robot's.
        let in_costmap =
            sensor.topics.iter().filter(|name| !name.starts_with(['/', '~'])).map(|name| beside_costmap(name));
        for name in sensor.topics.iter().cloned().chain(in_costmap) {
            let (shared, latest) = (shared.clone(), [QosProfile::sensor_data().keep_last(1)]);
            match intake
                .listen(&name, sensor.ros_type, &latest, move |_| shared.with(|server| server.hear_sensor(index)))
            {
                Ok(()) => inputs.push((arguments.resolve(&node, &name), sensor.ros_type)),
                Err(error) => log::warn!("the costmap's sensor {} is not heard: {error}", sensor.name),
            }
        }
    }
    Ok(inputs)
}

fn profiles(topic: Topic) -> Vec<QosProfile> {
    match topic {
        // Best effort hears every publisher, and of a stream the next message soon makes up for a lost one.
        Topic::Odometry | Topic::Obstacles => vec![QosProfile::sensor_data().keep_last(1)],
        // Scans add up, and several lasers may share the topic.
        Topic::Scan => vec![QosProfile::sensor_data().keep_last(8)],
        Topic::Tf => vec![QosProfile::sensor_data().keep_last(100)],
        Topic::TfStatic | Topic::CostmapUpdate => any_publisher(100).into(),
        _ => any_publisher(1).into(),
    }
}
