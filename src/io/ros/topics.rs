//! The topics that the node subscribes to.

use r2r::QosProfile;

use super::intake::{Intake, any_publisher};
use super::shared::Shared;
use crate::error::InputError;
use crate::io::inputs::Topic;
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;

pub(crate) fn subscribe(
    intake: &mut Intake,
    shared: &Shared,
    params: &Params,
    remapped: impl Fn(&str) -> Option<String>,
) -> Result<(), InputError> {
    let needed = |topic: &Topic| match topic {
        Topic::Costmap | Topic::CostmapUpdate => params.inputs.obstacle_source == ObstacleSource::Costmap,
        Topic::Scan => params.inputs.obstacle_source == ObstacleSource::Scan,
        Topic::Map => false,
        _ => true,
    };
    for topic in Topic::ALL.into_iter().filter(needed) {
        let name = match (topic, remapped(Topic::Costmap.name())) {
            (Topic::Odometry, _) => params.server.odom_topic.clone(),
            (Topic::SpeedLimit, _) => params.server.speed_limit_topic.clone(),
            // The updates go where the costmap goes, unless they have a rule of their own.
            (Topic::CostmapUpdate, Some(costmap)) if remapped(topic.name()).is_none() => format!("{costmap}_updates"),
            _ => topic.name().into(),
        };
        let shared = shared.clone();
        intake.listen(&name, topic.ros_type(), &profiles(topic), move |cdr| {
            let message = topic.decode(cdr).ok();
            shared.with(|server| server.receive(topic, message, cdr));
        })?;
    }
    Ok(())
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
