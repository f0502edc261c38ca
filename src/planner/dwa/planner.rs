//! The sweep over the window for the best admissible sample.

use super::costs::{CLEARANCE, TERMS, Values, best_scores, score, values};
use super::objective::Objective;
use super::rollout::Rollouts;
use super::smoothing::Smoothing;
use super::window::Window;
use crate::geometry::{Pose, Twist};
use crate::params::Dwa;
use crate::planner::{Candidate, Planner, Verdict};
use crate::route::{Context, Profile};

#[derive(Debug)]
pub(crate) struct DwaPlanner {
    samples: Vec<Twist>,
    /// The best score that each sample could have, and its index.
    bounds: Vec<(f64, usize)>,
    /// The chosen sample's index and terms.
    chosen: Option<(usize, Values)>,
    smoothing: Smoothing,
}

impl DwaPlanner {
    pub fn new(params: &Dwa) -> Self {
        let usual = (params.vx_samples + 2) * (params.vtheta_samples + 2) * (params.vy_samples + 2).min(8);
        Self {
            samples: Vec::with_capacity(usual),
            bounds: Vec::with_capacity(usual),
            chosen: None,
            smoothing: Smoothing::default(),
        }
    }
}

impl Planner for DwaPlanner {
    /// Samples are tried in the order of the best score that they could have, so that those which cannot win are
    /// never rolled out.
    fn plan(&mut self, context: &Context) -> Option<Twist> {
        let (params, route) = (&context.params.dwa, context.route);
        let fastest = route.gear()
            * Profile::stopping(&route.path, context.limits, 0.0).min(route.profile.allowed(&route.path, 0.0).speed);
        let window = Window::new(context.limits, context.velocity, [fastest.min(0.0), fastest.max(0.0)]);
        window.sample(params, context.limits, context.velocity, &mut self.samples);

        let objective = Objective::new(context);
        self.bounds.clear();
        best_scores(context, &objective, &self.samples).enumerate().for_each(|(i, bound)| self.bounds.push((bound, i)));
        let rollouts = Rollouts::new(context);
        if params.objective_smoothing > 0.0 {
            let exact = |&(bound, index): &(f64, usize)| {
                Some(bound - params.clearance_weight * (1.0 - rollouts.run(self.samples[index], f64::MIN)?))
            };
            let best = self.smoothing.best(params, &window, &self.samples, self.bounds.iter().map(exact));
            self.bounds.retain(|&(_, index)| Some(index) == best);
        }
        let mut best: Option<(f64, usize, f64)> = None;
        let mut improve = |&(bound, index): &(f64, usize)| {
            let lead = best.map_or(f64::INFINITY, |(score, ..)| bound - score);
            let floor = 1.0 - lead / params.clearance_weight;
            let clearance = (lead > 0.0).then(|| rollouts.run(self.samples[index], floor)).flatten();
            if let Some(clearance) = clearance.filter(|&clearance| clearance > floor) {
                best = Some((bound - params.clearance_weight * (1.0 - clearance), index, clearance));
            }
            best.map_or(f64::MIN, |(score, ..)| score)
        };
        // Once the likeliest has been rolled out, only those that could beat it need be in order.
        if let Some(first) = self.bounds.iter().copied().reduce(|a, b| if b.0 > a.0 { b } else { a }) {
            let score = improve(&first);
            self.bounds.retain(|&other| other.0 > score && other != first);
        }
        // No bound is negative, so their bits order as they do, and one number is quicker to compare than two.
        self.bounds.sort_unstable_by_key(|&(bound, index)| u64::from(!(bound as f32).to_bits()) << 32 | index as u64);
        self.bounds.iter().for_each(|bound| _ = improve(bound));
        self.chosen = best.map(|(_, index, clearance)| {
            let mut terms = values(context, &objective, self.samples[index]);
            terms[CLEARANCE] = clearance;
            (index, terms)
        });
        self.chosen.map(|(index, _)| self.samples[index])
    }

    /// What each term of the chosen sample falls short of its best, weighted.
    fn costs(&self, context: &Context) -> Vec<(&'static str, f64)> {
        let Some((_, terms)) = self.chosen else { return Vec::new() };
        TERMS
            .iter()
            .zip(terms)
            .map(|(term, value)| (term.name, (term.weight)(context.params) * (1.0 - value)))
            .collect()
    }

    /// The chosen sample's arc.
    fn trajectory(&self, context: &Context) -> Vec<Pose> {
        let rollouts = Rollouts::new(context);
        self.chosen.map_or_else(Vec::new, |(index, _)| arc(context, &rollouts, self.samples[index], 16))
    }

    /// Every sample, scored in full.
    fn candidates(&self, context: &Context) -> Vec<Candidate> {
        let (objective, rollouts) = (Objective::new(context), Rollouts::new(context));
        let candidate = |(index, &sample): (usize, &Twist)| {
            let clearance = rollouts.run(sample, f64::NEG_INFINITY);
            let mut terms = values(context, &objective, sample);
            terms[CLEARANCE] = clearance.unwrap_or(0.0);
            let verdict = match self.chosen {
                Some((chosen, _)) if chosen == index => Verdict::Chosen,
                _ => clearance.map_or(Verdict::Rejected, |_| Verdict::Valid),
            };
            Candidate {
                poses: arc(context, &rollouts, sample, 8),
                cost: score(context, &terms.map(|term| 1.0 - term)),
                verdict,
            }
        };
        self.samples.iter().enumerate().map(candidate).collect()
    }
}

fn arc(context: &Context, rollouts: &Rollouts, sample: Twist, steps: u32) -> Vec<Pose> {
    let step = rollouts.horizon(sample) / f64::from(steps);
    (0..=steps).map(|i| context.pose.advanced(sample, step * f64::from(i))).collect()
}
