//! A line of `sim --json`.

use serde::Serialize;

use crate::tools::sim::{Outcome, Summary};

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Line {
    #[serde(flatten)]
    pub summary: Summary,
    /// The stations of a trip.
    pub from: Option<String>,
    pub to: Option<String>,
    /// Each requirement that the run misses, in words.
    pub missed: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Earlier>,
}

/// The same trip in the baseline, and how this run differs from it.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Earlier {
    pub outcome: String,
    pub time_s: f64,
    pub min_clearance_m: f64,
    pub distance_m: Option<f64>,
    pub time_change_s: f64,
    pub clearance_change_m: f64,
}

impl Line {
    pub fn new(summary: Summary, stations: Option<[String; 2]>) -> Self {
        let (from, to) = stations.map(Into::into).unzip();
        Self { summary, from, to, ..Self::default() }
    }

    pub fn is_reached(&self) -> bool {
        self.summary.outcome == Outcome::Reached
    }

    pub fn passes(&self) -> bool {
        self.is_reached() && self.missed.is_empty()
    }

    /// The name of a course, with its stations if it has any.
    pub fn title(course: &str, stations: Option<[&str; 2]>) -> String {
        stations.map_or(course.into(), |[from, to]| format!("{course}: {from} to {to}"))
    }

    pub fn own_title(&self) -> String {
        Self::title(&self.summary.course, self.from.as_deref().zip(self.to.as_deref()).map(Into::into))
    }
}
