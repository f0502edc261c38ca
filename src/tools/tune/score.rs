//! How good a set of values is.

use crate::tools::gate::{Line, Requirement};

/// A requirement that holds by less than this share costs a little, so that it holds on other trips too.
const WANTED_SLACK: f64 = 0.25;
/// What a requirement with no slack costs, and a fault, each as a share of a trip's time.
const NO_SLACK: f64 = 0.3;
const FAULT: f64 = 2.0;

/// One run of one trip.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub time: Option<f64>,
    /// What it misses, in words.
    pub missed: Vec<String>,
    /// 0 where every requirement holds with slack, and 1 for each that only just holds.
    tightness: f64,
}

impl Trial {
    pub fn new(line: &Line, requirements: &[Requirement]) -> Self {
        let json = serde_json::json!(line);
        let slacks = requirements.iter().filter_map(|requirement| requirement.slack(&json));
        Self {
            time: line.is_reached().then_some(line.summary.time_s),
            missed: requirements.iter().filter_map(|requirement| requirement.miss(&json)).collect(),
            tightness: slacks.map(|slack| (1.0 - slack / WANTED_SLACK).max(0.0)).sum(),
        }
    }
}

/// Some trips' trials, held against their trials with the user's values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    /// The trips that miss a requirement, or no longer arrive.
    pub faults: usize,
    /// The mean time before and now, of the trips that arrive in both.
    pub times: Option<[f64; 2]>,
    /// What the search lowers: the time as a share of the time before, and penalties.
    pub cost: f64,
}

impl Score {
    pub fn new(before: &[Trial], now: &[Trial]) -> Self {
        let pairs = || before.iter().zip(now);
        let faults = pairs().filter(|(before, now)| Self::is_fault(before, now)).count();
        let both: Vec<_> = pairs().filter_map(|(before, now)| Some([before.time?, now.time?])).collect();
        let mean = |which: usize| both.iter().map(|times| times[which]).sum::<f64>() / both.len() as f64;
        let times = (!both.is_empty()).then(|| [0, 1].map(mean));
        let lost = now.iter().filter(|trial| trial.time.is_none()).count();
        let penalties = FAULT * (faults + lost) as f64 + NO_SLACK * now.iter().map(|it| it.tightness).sum::<f64>();
        let share = times.filter(|[before, _]| *before > 0.0).map_or(1.0, |[before, now]| now / before);
        Self { faults, times, cost: share + penalties / now.len().max(1) as f64 }
    }

    pub fn is_fault(before: &Trial, now: &Trial) -> bool {
        !now.missed.is_empty() || (before.time.is_some() && now.time.is_none())
    }
}
