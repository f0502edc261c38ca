//! The lines that `sim` prints.

use std::collections::BTreeMap;

use crate::tools::cli::{Failure, say};
use crate::tools::sim::{Mover, Outcome, Summary};

/// Prints summaries in the order of the courses, whichever ends first.
pub(super) struct Results {
    json: bool,
    name_width: usize,
    early: BTreeMap<usize, Summary>,
    printed: Vec<Summary>,
}

impl Results {
    pub fn new(json: bool, name_width: usize) -> Self {
        Self { json, name_width, early: BTreeMap::new(), printed: Vec::new() }
    }

    pub fn add(&mut self, index: usize, summary: Summary) -> Result<(), Failure> {
        self.early.insert(index, summary);
        while let Some(summary) = self.early.remove(&self.printed.len()) {
            say(if self.json { serde_json::to_string(&summary)? } else { self.line(&summary) })?;
            self.printed.push(summary);
        }
        Ok(())
    }

    /// Prints the totals, and tells whether every course was reached.
    pub fn finish(self) -> Result<bool, Failure> {
        let with = |outcome| self.printed.iter().filter(move |summary| summary.outcome == outcome);
        let (all, reached) = (self.printed.len(), with(Outcome::Reached).count());
        if !self.json && all > 1 {
            let time = with(Outcome::Reached).map(|summary| summary.time_s).sum::<f64>() / reached as f64;
            let time = if reached > 0 { format!(" in a mean of {time:.2} s") } else { String::new() };
            let cpu = self.printed.iter().map(|summary| summary.cycle_us_mean).sum::<f64>() / all as f64;
            let collided = with(Outcome::Collided).count();
            let run_into = self.printed.iter().filter(|summary| summary.who_moved == Some(Mover::Walker)).count();
            let blame =
                if run_into > 0 { format!(" (in {run_into} a walker ran into the robot)") } else { String::new() };
            say(format_args!("{reached} of {all} reached{time}, {collided} collided{blame}, {cpu:.0} µs a cycle"))?;
        }
        Ok(reached == all)
    }

    fn line(&self, summary: &Summary) -> String {
        let Summary { course, planner, time_s, min_clearance_m, cycle_us_mean, cycle_us_p99, reason, .. } = summary;
        let (outcome, width): (&str, _) = (summary.outcome.into(), self.name_width);
        let why = if summary.outcome == Outcome::Reached { String::new() } else { format!("  {reason}") };
        format!(
            "{course:width$}  {planner}  {outcome:8} {time_s:6.2} s  clearance {min_clearance_m:.3} m  \
             cycle {cycle_us_mean:.0} µs (p99 {cycle_us_p99:.0}){why}"
        )
    }
}
