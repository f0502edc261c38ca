//! The node's health, on `/diagnostics` and in the log.

use std::time::{Duration, Instant};

use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::std_msgs::msg::Header;
use r2r::{Node, Publisher, QosProfile};

use super::clock::stamp;
use super::intake::publish;
use super::logger::c_text;
use crate::io::inputs::Refusal;
use crate::io::inputs::msg::Status;
use crate::robot::Estimate;

/// With the values of `DiagnosticStatus`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Level {
    Ok = 0,
    Warn = 1,
    Error = 2,
}

pub(crate) struct Diagnostics {
    publisher: Publisher<DiagnosticArray>,
    name: String,
    published: Option<(Instant, Level)>,
    logged: Option<Instant>,
    pub cycles: u64,
    pub overruns: u64,
    pub panics: u64,
    pub tracks: usize,
    /// What has been learnt of the base, once a cycle has run.
    pub base: Option<Estimate>,
    refusals: u64,
    last_refusal: String,
    /// The last topic that another node was found to use with another type, in words.
    pub mismatch: String,
    /// The longest cycle since the last report, s.
    longest_cycle: f64,
}

impl Diagnostics {
    const PERIOD: Duration = Duration::from_millis(950);
    const LOG_PERIOD: Duration = Duration::from_secs(5);

    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            publisher: node.create_publisher("/diagnostics", QosProfile::default())?,
            name: format!("{}: Tautline", node.fully_qualified_name()?.trim_start_matches('/')),
            published: None,
            logged: None,
            cycles: 0,
            overruns: 0,
            panics: 0,
            tracks: 0,
            base: None,
            refusals: 0,
            last_refusal: String::new(),
            mismatch: String::new(),
            longest_cycle: 0.0,
        })
    }

    pub fn note_refusal(&mut self, refusal: &Refusal) {
        self.refusals += 1;
        self.last_refusal = refusal.to_string();
        if !refusal.throttled {
            log::warn!("{refusal}");
        }
    }

    /// Reports once a second, and at once when the level changes. `message` is the reason, or says more.
    pub fn report(&mut self, status: &Status, level: Level, message: &str) {
        self.longest_cycle = self.longest_cycle.max(status.cycle_time);
        if self.published.is_some_and(|(at, last)| last == level && at.elapsed() < Self::PERIOD) {
            return;
        }
        self.published = Some((Instant::now(), level));
        let values = [
            ("state", status.state.clone()),
            ("planner", status.planner.clone()),
            ("cycles", self.cycles.to_string()),
            ("longest cycle (ms)", format!("{:.3}", std::mem::take(&mut self.longest_cycle) * 1e3)),
            ("overruns", self.overruns.to_string()),
            ("panics", self.panics.to_string()),
            ("tracked obstacles", self.tracks.to_string()),
            ("refused messages", self.refusals.to_string()),
            ("last refusal", c_text(&self.last_refusal)),
            ("last type mismatch", c_text(&self.mismatch)),
        ];
        let values = values.into_iter().chain(self.base.iter().flat_map(Estimate::rows));
        let entry = DiagnosticStatus {
            level: level as u8,
            name: self.name.clone(),
            message: c_text(message),
            hardware_id: "none".into(),
            values: values.map(|(key, value)| KeyValue { key: key.into(), value }).collect(),
        };
        let header = Header { stamp: stamp(status.header.stamp), ..Header::default() };
        publish(&self.publisher, &DiagnosticArray { header, status: vec![entry] });
    }

    /// Logs why a robot with a plan does not drive, now and then.
    pub fn complain(&mut self, reason: &str) {
        if self.logged.is_none_or(|at| at.elapsed() >= Self::LOG_PERIOD) {
            self.logged = Some(Instant::now());
            log::warn!("{reason}");
        }
    }
}
