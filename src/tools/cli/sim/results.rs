//! The lines that `sim` prints.

use std::collections::BTreeMap;

use crate::tools::cli::{Failure, say};
use crate::tools::gate::{Earlier, Line};
use crate::tools::sim::{Mover, Outcome, Summary};

/// Prints lines in the order of the courses, whichever ends first.
pub(super) struct Results {
    json: bool,
    name_width: usize,
    early: BTreeMap<usize, Line>,
    printed: Vec<Line>,
}

impl Results {
    pub fn new(json: bool, name_width: usize) -> Self {
        Self { json, name_width, early: BTreeMap::new(), printed: Vec::new() }
    }

    pub fn add(&mut self, index: usize, line: Line) -> Result<(), Failure> {
        self.early.insert(index, line);
        while let Some(line) = self.early.remove(&self.printed.len()) {
            say(if self.json { serde_json::to_string(&line)? } else { self.words(&line) })?;
            self.printed.push(line);
        }
        Ok(())
    }

    /// Prints the totals, and gives back all lines.
    pub fn finish(self, has_requirements: bool) -> Result<Vec<Line>, Failure> {
        if !self.json && self.printed.len() > 1 {
            let totals = [self.outcomes(), self.closest()].into_iter().chain(self.changes());
            totals.chain(has_requirements.then(|| self.misses())).try_for_each(say)?;
        }
        Ok(self.printed)
    }

    fn words(&self, line: &Line) -> String {
        let Summary { planner, time_s, min_clearance_m, cycle_us_mean, cycle_us_p99, reason, .. } = &line.summary;
        let (title, outcome, width): (_, &str, _) = (line.own_title(), line.summary.outcome.into(), self.name_width);
        let mut words = format!(
            "{title:width$}  {planner}  {outcome:8} {time_s:6.2} s  clearance {min_clearance_m:.3} m  \
             cycle {cycle_us_mean:.0} µs (p99 {cycle_us_p99:.0})"
        );
        match &line.baseline {
            Some(Earlier { outcome: then, .. }) if then != outcome => words += &format!("  baseline: {then}"),
            Some(Earlier { time_change_s, clearance_change_m, .. }) => {
                words += &format!("  against the baseline {time_change_s:+.2} s, {clearance_change_m:+.3} m");
            }
            None => {}
        }
        if !line.is_reached() {
            words += &format!("  {reason}");
        }
        words.extend(line.missed.iter().map(|miss| format!("  {miss}")));
        words
    }

    fn outcomes(&self) -> String {
        let summaries = || self.printed.iter().map(|line| &line.summary);
        let with = |outcome| summaries().filter(move |summary| summary.outcome == outcome);
        let (all, reached) = (self.printed.len(), with(Outcome::Reached).count());
        let time = with(Outcome::Reached).map(|summary| summary.time_s).sum::<f64>() / reached as f64;
        let time = if reached > 0 { format!(" in a mean of {time:.2} s") } else { String::new() };
        let cpu = summaries().map(|summary| summary.cycle_us_mean).sum::<f64>() / all as f64;
        let collided = with(Outcome::Collided).count();
        let run_into = summaries().filter(|summary| summary.who_moved == Some(Mover::Walker)).count();
        let blame = if run_into > 0 { format!(" (in {run_into} a walker ran into the robot)") } else { String::new() };
        format!("{reached} of {all} reached{time}, {collided} collided{blame}, {cpu:.0} µs a cycle")
    }

    fn closest(&self) -> String {
        let summaries = self.printed.iter().map(|line| &line.summary);
        let closest = summaries.min_by(|a, b| a.min_clearance_m.total_cmp(&b.min_clearance_m));
        closest.map_or(String::new(), |Summary { course, min_clearance_m, min_clearance_at: [x, y], .. }| {
            format!("least clearance {min_clearance_m:.3} m from the padded outline, in {course} at {x:.2},{y:.2}")
        })
    }

    /// Times are compared over the trips that are reached in both runs.
    fn changes(&self) -> Option<String> {
        let pairs =
            self.printed.iter().map(|line| Some((line, line.baseline.as_ref()?))).collect::<Option<Vec<_>>>()?;
        let reached = |now: bool, then: bool| {
            pairs.iter().filter(move |(line, earlier)| (line.is_reached(), earlier.outcome == "reached") == (now, then))
        };
        let total = |of: fn(&Earlier) -> f64| reached(true, true).map(|(_, earlier)| of(earlier)).sum::<f64>();
        let change = 100.0 * total(|it| it.time_change_s) / total(|it| it.time_s).max(f64::MIN_POSITIVE) + 0.0;
        let [quicker, slower] =
            [-1.0, 1.0].map(|side| reached(true, true).filter(|(_, it)| side * it.time_change_s > 0.0).count());
        let least = pairs.iter().map(|(_, earlier)| earlier.min_clearance_m).fold(f64::INFINITY, f64::min);
        let [gained, lost] = [true, false].map(|now| reached(now, !now).count());
        Some(format!(
            "against the baseline: time {change:+.1}% ({quicker} quicker, {slower} slower), {gained} newly reached, \
             {lost} no longer reached; its least clearance was {least:.3} m"
        ))
    }

    fn misses(&self) -> String {
        let missing = self.printed.iter().filter(|line| !line.missed.is_empty()).count();
        format!("{missing} of {} miss a requirement", self.printed.len())
    }
}
