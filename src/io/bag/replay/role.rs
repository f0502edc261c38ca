//! What a replay can use a topic for.

use super::raw_costmap::raw_type;
use crate::io::bag::read::TopicInfo;
use crate::io::bag::record::GRID_TOPIC;
use crate::io::inputs::Topic;
use crate::io::inputs::msg::{Cdr, Clock, Twist, TwistStamped};

/// Paths that controllers publish, by the end of their names.
const LOCAL_PATHS: [&str; 5] = ["local_plan", "via_points", "transformed_global_plan", "trajectory", "local_path"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Input(Topic),
    /// The command that the robot was given.
    Command,
    Clock,
}

impl Role {
    pub fn all() -> impl Iterator<Item = Self> {
        Topic::ALL.into_iter().map(Self::Input).chain([Self::Command, Self::Clock])
    }

    /// The last part of the topic's usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Input(topic) => last_part(topic.name()),
            Self::Command => "cmd_vel",
            Self::Clock => "clock",
        }
    }

    pub fn ros_type(self) -> &'static str {
        match self {
            Self::Input(topic) => topic.ros_type(),
            Self::Command => Twist::TYPE,
            Self::Clock => Clock::TYPE,
        }
    }

    pub(super) fn takes_type(self, topic: &TopicInfo) -> bool {
        is_type(topic, self.ros_type())
            || (self == Self::Command && is_type(topic, TwistStamped::TYPE))
            || self.is_raw(topic)
    }

    /// Whether `topic` has this role's costmap in Nav2's own message.
    pub(super) fn is_raw(self, topic: &TopicInfo) -> bool {
        matches!(self, Self::Input(input) if raw_type(input).is_some_and(|raw| is_type(topic, raw)))
    }

    /// Whether a topic of the right type can be meant for this role, where other roles have the same type.
    pub(super) fn takes_name(self, name: &str) -> bool {
        let last = last_part(name);
        let is_local = !name.contains("global") && (name.contains("costmap") || name.contains("local"));
        let is_local = is_local && !last.contains("_layer") && !name.contains("locali");
        match self {
            Self::Input(Topic::Plan) => !LOCAL_PATHS.iter().any(|ending| last.ends_with(ending)),
            Self::Input(Topic::Costmap | Topic::CostmapUpdate) => is_local,
            Self::Input(Topic::Map) => {
                !is_local && name != GRID_TOPIC && !["costmap", "mask"].iter().any(|word| name.contains(word))
            }
            // Nav2 and mappers draw their own results as clouds.
            Self::Input(Topic::Cloud) => {
                !["map", "marked", "clearing", "cost_cloud", "voxel", "particle"].iter().any(|word| name.contains(word))
            }
            Self::Input(Topic::Tf) => !last.contains("static"),
            Self::Input(Topic::TfStatic) => last.contains("static"),
            Self::Input(Topic::ViaPoints) => last == "via_points",
            _ => true,
        }
    }

    /// The last parts of the names that settle a choice between several topics, the best first.
    pub(super) fn usual_names(self) -> Vec<&'static str> {
        match self {
            // Nav2 remaps the controller's output, and `cmd_vel` then comes from the smoother.
            Self::Command => vec!["cmd_vel_nav", "cmd_vel"],
            Self::Input(Topic::Plan) => vec!["plan", "received_global_plan", "global_plan"],
            Self::Input(Topic::Costmap) => vec!["costmap", "costmap_raw"],
            _ => vec![self.name()],
        }
    }
}

/// Old bags leave `msg` out of a type's name.
pub(super) fn is_type(topic: &TopicInfo, ros_type: &str) -> bool {
    topic.ros_type.replace("/msg/", "/") == ros_type.replace("/msg/", "/")
}

pub(super) fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
