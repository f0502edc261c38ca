//! The sweep over the window for the best admissible sample.

use super::objective::{CLEARANCE, Objective, TERMS, weights};
use super::pace;
use super::rollout::Rollouts;
use super::window::Window;
use crate::geometry::{Pose, Twist};
use crate::params::Dwa;
use crate::planner::{Candidate, Verdict};
use crate::route::Context;

#[derive(Debug)]
pub(crate) struct DwaPlanner {
    samples: Vec<Twist>,
    /// The best score that each sample could have, and its index.
    bounds: Vec<(f64, usize)>,
    /// The chosen sample's index and terms.
    chosen: Option<(usize, [f64; 6])>,
}

fn score(terms: &[f64; 6], weights: &[f64; 6]) -> f64 {
    terms.iter().zip(weights).map(|(term, weight)| term * weight).sum()
}

impl DwaPlanner {
    pub fn new(params: &Dwa) -> Self {
        let usual = (params.vx_samples + 2) * (params.vtheta_samples + 2) * (params.vy_samples + 2).min(8);
        Self { samples: Vec::with_capacity(usual), bounds: Vec::with_capacity(usual), chosen: None }
    }

    /// The best admissible velocity, if there is one.
    ///
    /// Samples are tried in the order of the best score that they could have, so that those which cannot win are
    /// never rolled out.
    pub fn plan(&mut self, context: &Context, params: &Dwa) -> Option<Twist> {
        let fastest = context.route.gear() * pace::for_the_end(context);
        let window = Window::new(context.limits, context.velocity, [fastest.min(0.0), fastest.max(0.0)]);
        window.sample(params, context.limits, context.velocity, &mut self.samples);

        let (objective, weights) = (Objective::new(context), weights(params));
        self.bounds.clear();
        self.bounds
            .extend(self.samples.iter().map(|&sample| score(&objective.terms(context, sample), &weights)).zip(0..));
        self.bounds.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

        let rollouts = Rollouts::new(context, params);
        let mut best: Option<(f64, usize, f64)> = None;
        for &(bound, index) in &self.bounds {
            let lead = best.map_or(f64::INFINITY, |(score, ..)| bound - score);
            if lead <= 0.0 {
                break;
            }
            let floor = 1.0 - lead / params.clearance_weight;
            if let Some(clearance) = rollouts.run(self.samples[index], floor).filter(|&clearance| clearance > floor) {
                best = Some((bound - params.clearance_weight * (1.0 - clearance), index, clearance));
            }
        }
        self.chosen = best.map(|(_, index, clearance)| {
            let mut terms = objective.terms(context, self.samples[index]);
            terms[CLEARANCE] = clearance;
            (index, terms)
        });
        self.chosen.map(|(index, _)| self.samples[index])
    }

    /// What each term of the chosen sample falls short of its best, weighted.
    pub fn costs(&self, params: &Dwa) -> Vec<(&'static str, f64)> {
        let Some((_, terms)) = self.chosen else { return Vec::new() };
        (0..TERMS.len()).map(|i| (TERMS[i], weights(params)[i] * (1.0 - terms[i]))).collect()
    }

    /// The chosen sample's arc. `context` is the one that was planned for.
    pub fn trajectory(&self, context: &Context, params: &Dwa) -> Vec<Pose> {
        let rollouts = Rollouts::new(context, params);
        self.chosen.map_or_else(Vec::new, |(index, _)| arc(context, &rollouts, self.samples[index], 16))
    }

    /// Every sample, scored in full. `context` is the one that was planned for.
    pub fn candidates(&self, context: &Context, params: &Dwa) -> Vec<Candidate> {
        let (objective, rollouts, weights) = (Objective::new(context), Rollouts::new(context, params), weights(params));
        let candidate = |(index, &sample): (usize, &Twist)| {
            let clearance = rollouts.run(sample, f64::NEG_INFINITY);
            let mut terms = objective.terms(context, sample);
            terms[CLEARANCE] = clearance.unwrap_or(0.0);
            let verdict = match self.chosen {
                Some((chosen, _)) if chosen == index => Verdict::Chosen,
                _ => clearance.map_or(Verdict::Rejected, |_| Verdict::Valid),
            };
            Candidate {
                poses: arc(context, &rollouts, sample, 8),
                cost: score(&terms.map(|term| 1.0 - term), &weights),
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
