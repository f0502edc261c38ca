//! Records what goes into the controller and what comes out.

use std::path::Path;
use std::sync::Arc;

use super::writer::BagWriter;
use crate::controller::{Controller, Decision};
use crate::io::bag::error::BagError;
use crate::io::bag::read::PARAMETERS;
use crate::io::inputs::msg::{self, Cdr, Header};
use crate::io::inputs::{Message, Snapshot, Time, Topic, output};
use crate::params::Params;
use crate::world::Costmap;

/// Shows the grid that was made from scans or a map. It is no input.
pub(crate) const GRID_TOPIC: &str = "/controller_server/obstacle_grid";

/// Writes a bag with the node's topics. It holds nothing that varies from run to run, so no cycle times.
pub(crate) struct Recorder {
    writer: BagWriter,
    has_costmap: bool,
    shown_grid: Option<Arc<Costmap>>,
}

impl Recorder {
    /// Starts a bare file if `path` ends in `.mcap`, and else a rosbag2 folder. Either must be new.
    pub fn create(path: &Path, params: &Params) -> Result<Self, BagError> {
        let mut writer = BagWriter::create(path)?;
        let values = params.settings();
        writer.note(PARAMETERS, serde_json::to_string(&values).map_err(|error| BagError::new(path, error))?)?;
        Ok(Self { writer, has_costmap: false, shown_grid: None })
    }

    /// Records a message that the inputs are given `now`.
    pub fn input(&mut self, now: Time, message: &Message) -> Result<(), BagError> {
        self.input_cdr(now, message.topic(), &message.encode())
    }

    pub fn input_cdr(&mut self, now: Time, topic: Topic, cdr: &[u8]) -> Result<(), BagError> {
        self.has_costmap |= topic == Topic::Costmap;
        self.writer.write(&format!("/{}", topic.name().trim_start_matches('/')), topic.ros_type(), now, cdr)
    }

    /// Records what `controller` has just made of `snapshot`.
    pub fn cycle(&mut self, snapshot: &Snapshot, decision: &Decision, controller: &Controller) -> Result<(), BagError> {
        let (now, header) = (snapshot.time, Header::new(snapshot.time, &snapshot.frame));
        if let Some(grid) = snapshot.scene.as_ref().ok().filter(|_| !self.has_costmap).map(|scene| &scene.costmap)
            && self.shown_grid.replace(grid.clone()).is_none_or(|shown| !Arc::ptr_eq(&shown, grid))
        {
            self.publish(GRID_TOPIC, now, &msg::OccupancyGrid::new(now, &snapshot.frame, Costmap::clone(grid)))?;
        }
        self.publish("/cmd_vel", now, &msg::Twist::from(decision.command))?;
        self.publish("/local_plan", now, &output::local_plan(&header, controller))?;
        self.publish("/controller_server/status", now, &output::status(&header, decision, controller, 0.0))?;
        self.publish("/controller_server/candidates", now, &output::cycle_markers(&header, decision, controller))
    }

    /// Records a command of the bag that is being replayed, to plot beside the new ones.
    pub fn recorded_command(&mut self, now: Time, command: &msg::Twist) -> Result<(), BagError> {
        self.publish("/recorded_cmd_vel", now, command)
    }

    fn publish<M: Cdr>(&mut self, topic: &str, now: Time, message: &M) -> Result<(), BagError> {
        self.writer.write(topic, M::TYPE, now, &message.encode())
    }

    /// Nothing is left of a recording that is not finished.
    pub fn finish(self) -> Result<(), BagError> {
        self.writer.finish()
    }
}
