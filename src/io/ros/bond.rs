//! The heartbeat by which Nav2's lifecycle manager knows that the node is alive.

use std::time::{Duration, Instant};

use r2r::bond::msg::Status;
use r2r::{Node, Publisher, QosProfile};

use super::clock::stamp;
use super::intake::publish;
use crate::io::inputs::Time;

pub(crate) struct Bond {
    publisher: Publisher<Status>,
    status: Status,
    sent: Option<Instant>,
}

impl Bond {
    /// The silence that the manager takes for a failure, s.
    const TIMEOUT: f32 = 4.0;

    /// The time between heartbeats that nobody listens to.
    const UNHEARD_PERIOD: Duration = Duration::from_millis(500);
    /// A heartbeat may be early or late by this share of its period, so that it goes out when a cycle starts and
    /// needs no wake-up of its own.
    const LEEWAY: f64 = 0.1;

    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let status = Status { id: node.name()?, heartbeat_timeout: Self::TIMEOUT, ..Status::default() };
        Ok(Self { publisher: node.create_publisher("bond", QosProfile::default())?, status, sent: None })
    }

    /// Begins a new bond.
    pub fn form(&mut self) {
        self.status.instance_id = uuid::Uuid::new_v4().to_string();
        (self.status.active, self.sent) = (true, None);
    }

    /// Sends a heartbeat if one is due, and gives the latest moment for the next. A `period` of 0 or less sends none.
    pub fn keep(&mut self, time: Time, period: f64, is_managed: bool) -> Option<Instant> {
        if !self.status.active || period <= 0.0 {
            return None;
        }
        let is_heard = is_managed || self.publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 0);
        let gap = if is_heard { Duration::from_secs_f64(period) } else { Self::UNHEARD_PERIOD };
        if self.sent.is_none_or(|at| at.elapsed() >= gap.mul_f64(1.0 - Self::LEEWAY)) {
            self.status.header.stamp = stamp(time);
            self.status.heartbeat_period = period as f32;
            publish(&self.publisher, &self.status);
            self.sent = Some(Instant::now());
        }
        Some(self.sent? + gap.mul_f64(1.0 + Self::LEEWAY))
    }

    /// Tells the manager that the silence to come is meant.
    pub fn leave(&mut self) {
        if std::mem::take(&mut self.status.active) {
            publish(&self.publisher, &self.status);
        }
    }
}
