//! The file of `--baseline`: what `sim --json` printed for the same trips.

use std::collections::{HashMap, VecDeque};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::line::Earlier;
use crate::error::InputError;
use crate::geometry::{Pose, wrap};
use crate::tools::sim::{Course, Summary};

const MOST_BYTES: u64 = 64 << 20;
/// Ends that differ by less, in metres and radians, are the same but for rounding.
const SAME: f64 = 1e-3;

#[derive(Deserialize)]
struct Trip {
    course: String,
    outcome: String,
    time_s: f64,
    min_clearance_m: f64,
    distance_m: Option<f64>,
    /// Files of release 8adbb60 and before have neither.
    start: Option<[f64; 3]>,
    goal: Option<[f64; 3]>,
}

pub(crate) struct Baseline {
    path: PathBuf,
    trips: Vec<Trip>,
}

impl Baseline {
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let (mut baseline, mut bytes) = (Self { path: path.into(), trips: Vec::new() }, Vec::new());
        let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| baseline.refusal(error))? as u64 > MOST_BYTES {
            return Err(baseline.refusal(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20)));
        }
        // PowerShell saves what a program prints as UTF-16, and `jq -s` makes a list of it.
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        let trips = match text.trim_start().starts_with('[') {
            true => serde_json::from_str(&text),
            false => serde_json::Deserializer::from_str(&text).into_iter().collect(),
        };
        baseline.trips =
            trips.map_err(|error| baseline.refusal(format!("it is not what `sim --json` prints: {error}")))?;
        if baseline.trips.is_empty() {
            return Err(baseline.refusal("it is empty; a shell empties the file after > before the program starts"));
        }
        Ok(baseline)
    }

    /// Puts its trips into the order of `courses`.
    ///
    /// # Errors
    /// Unless it has just these, with the same ends.
    pub fn arrange(&mut self, courses: &[&Course]) -> Result<(), InputError> {
        let mut by_name = HashMap::<_, VecDeque<_>>::new();
        self.trips.drain(..).for_each(|trip| by_name.entry(trip.course.clone()).or_default().push_back(trip));
        let other = |cause: String| format!("it is of other trips: {cause}");
        for Course { name, start, goal, .. } in courses {
            let trip = by_name.get_mut(name).and_then(VecDeque::pop_front);
            let trip = trip.ok_or_else(|| self.refusal(other(format!("it has no {name}"))))?;
            for (word, then, now) in [("start", trip.start, start), ("goal", trip.goal, goal)] {
                let Some(then) = then.map(|[x, y, yaw]| Pose::new(x, y, yaw)) else { continue };
                if then.distance(now) > SAME || wrap(then.yaw - now.yaw).abs() > SAME {
                    let [then, now] = [&then, now].map(|it| format!("{:.3},{:.3},{:.3}", it.x, it.y, it.yaw));
                    return Err(self.refusal(other(format!("the {word} of {name} is {then} there, and {now} here"))));
                }
            }
            self.trips.push(trip);
        }
        match by_name.values().flatten().map(|trip| &trip.course).min() {
            Some(name) => Err(self.refusal(other(format!("it has {name}, which this run does not drive")))),
            None => Ok(()),
        }
    }

    /// How the run of the course at `index` compares.
    pub fn compare(&self, index: usize, now: &Summary) -> Earlier {
        let Trip { ref outcome, time_s, min_clearance_m, distance_m, .. } = self.trips[index];
        let [time_change_s, clearance_change_m] =
            [now.time_s - time_s, now.min_clearance_m - min_clearance_m].map(|it| (1e6 * it).round() / 1e6 + 0.0);
        Earlier { outcome: outcome.clone(), time_s, min_clearance_m, distance_m, time_change_s, clearance_change_m }
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> InputError {
        InputError(format!("--baseline {}: {cause}", self.path.display()))
    }
}
