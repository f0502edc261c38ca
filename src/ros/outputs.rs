//! The topics that the node publishes each cycle.

use r2r::{Node, QosProfile};

use super::outlet::Outlet;
use crate::inputs::msg::{self, Header, MarkerArray, Path, Status, TwistStamped};
use crate::inputs::{Time, output};

enum Commands {
    Plain(Outlet<msg::Twist>),
    Stamped(Outlet<TwistStamped>),
}

pub(super) struct Outputs {
    commands: Commands,
    pub status: Outlet<Status>,
    pub local_plan: Outlet<Path>,
    pub candidates: Outlet<MarkerArray>,
}

impl Outputs {
    pub fn new(node: &mut Node, stamped: bool) -> r2r::Result<Self> {
        let latest = || QosProfile::default().keep_last(1);
        let commands = match stamped {
            true => Commands::Stamped(Outlet::new(node, "cmd_vel", latest())?),
            false => Commands::Plain(Outlet::new(node, "cmd_vel", latest())?),
        };
        Ok(Self {
            commands,
            status: Outlet::new(node, "~/status", QosProfile::default())?,
            local_plan: Outlet::new(node, "local_plan", latest())?,
            candidates: Outlet::new(node, "~/candidates", latest())?,
        })
    }

    pub fn command(&self, time: Time, base_frame: &str, twist: msg::Twist) {
        match &self.commands {
            Commands::Plain(outlet) => outlet.send(&twist),
            Commands::Stamped(outlet) => outlet.send(&TwistStamped { header: Header::new(time, base_frame), twist }),
        }
    }

    /// Takes the last trajectories off the screen.
    pub fn erase(&self, header: &Header) {
        self.local_plan.send(&Path { header: header.clone(), poses: Vec::new() });
        self.candidates.send(&output::markers(header, &[]));
    }
}
