//! The topics that the node publishes each cycle.

use r2r::{Node, QosProfile};

use super::publisher::CdrPublisher;
use crate::io::inputs::msg::{self, Header, MarkerArray, ObstacleArray, Path, Status, TwistStamped};
use crate::io::inputs::{Time, output};

enum CommandPublisher {
    Plain(CdrPublisher<msg::Twist>),
    Stamped(CdrPublisher<TwistStamped>),
}

pub(crate) struct Outputs {
    commands: CommandPublisher,
    pub status: CdrPublisher<Status>,
    pub local_plan: CdrPublisher<Path>,
    pub candidates: CdrPublisher<MarkerArray>,
    pub tracks: CdrPublisher<ObstacleArray>,
    pub track_markers: CdrPublisher<MarkerArray>,
}

impl Outputs {
    pub fn new(node: &mut Node, stamped: bool) -> r2r::Result<Self> {
        let latest = || QosProfile::default().keep_last(1);
        let commands = match stamped {
            true => CommandPublisher::Stamped(CdrPublisher::new(node, "cmd_vel", latest())?),
            false => CommandPublisher::Plain(CdrPublisher::new(node, "cmd_vel", latest())?),
        };
        Ok(Self {
            commands,
            status: CdrPublisher::new(node, "~/status", QosProfile::default())?,
            local_plan: CdrPublisher::new(node, "local_plan", latest())?,
            candidates: CdrPublisher::new(node, "~/candidates", latest())?,
            tracks: CdrPublisher::new(node, "tracks", latest())?,
            track_markers: CdrPublisher::new(node, "track_markers", latest())?,
        })
    }

    pub fn are_commands_heard(&self) -> bool {
        match &self.commands {
            CommandPublisher::Plain(publisher) => publisher.is_heard(),
            CommandPublisher::Stamped(publisher) => publisher.is_heard(),
        }
    }

    pub fn command(&self, time: Time, base_frame: &str, twist: msg::Twist) {
        match &self.commands {
            CommandPublisher::Plain(publisher) => publisher.send(&twist),
            CommandPublisher::Stamped(publisher) => {
                publisher.send(&TwistStamped { header: Header::new(time, base_frame), twist })
            }
        }
    }

    /// Takes the last trajectories and tracks off the screen.
    pub fn erase(&self, header: &Header) {
        self.local_plan.send(&Path { header: header.clone(), poses: Vec::new() });
        self.candidates.send(&output::markers(header, &[]));
        self.tracks.send(&ObstacleArray::new(header.stamp, &header.frame_id, &[]));
        self.track_markers.send(&output::obstacle_markers(header, &[]));
    }
}
