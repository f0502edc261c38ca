//! The heartbeat by which Nav2's lifecycle manager knows that the node is alive.

use r2r::bond::msg::Status;
use r2r::{Node, Publisher, QosProfile};

use super::clock::stamp;
use super::intake::publish;
use crate::io::inputs::Time;

pub(crate) struct Bond {
    publisher: Publisher<Status>,
    status: Status,
}

impl Bond {
    /// The silence that the manager takes for a failure, s.
    const TIMEOUT: f32 = 4.0;

    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let status = Status { id: node.name()?, heartbeat_timeout: Self::TIMEOUT, ..Status::default() };
        Ok(Self { publisher: node.create_publisher("bond", QosProfile::default())?, status })
    }

    pub fn is_heard(&self) -> bool {
        self.publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 0)
    }

    /// Begins a new bond.
    pub fn form(&mut self) {
        self.status.instance_id = uuid::Uuid::new_v4().to_string();
        self.status.active = true;
    }

    pub fn beat(&mut self, time: Time, period: f64) {
        if self.status.active {
            self.status.header.stamp = stamp(time);
            self.status.heartbeat_period = period as f32;
            publish(&self.publisher, &self.status);
        }
    }

    /// Tells the manager that the silence to come is meant.
    pub fn leave(&mut self) {
        if std::mem::take(&mut self.status.active) {
            publish(&self.publisher, &self.status);
        }
    }
}
