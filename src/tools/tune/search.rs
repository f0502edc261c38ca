//! CMA-ES over the space, and the pruning of what it finds.

use cmaes::{CMAESOptions, DVector};

use super::score::Score;
use super::space::{Space, Values};
use crate::error::InputError;

/// How widely the first generation is spread, in the space's coordinates.
const FIRST_SPREAD: f64 = 0.3;
/// A value stays in the overlay only if it lowers the cost by more than this.
const WORTHWHILE: f64 = 0.003;

/// Tries at most `budget` sets of values, and gives them from the best on. The user's own are among them.
pub(crate) fn search(
    space: &Space,
    (budget, seed): (usize, u64),
    score: &mut dyn FnMut(&Values) -> Score,
) -> Result<Vec<(Values, Score)>, InputError> {
    let mut tried = vec![(Values::new(), score(&Values::new()))];
    let mut left = budget;
    let cost = |point: &DVector<f64>| {
        // The last generation is cut short.
        let Some(rest) = left.checked_sub(1) else { return 0.0 };
        left = rest;
        let values = space.values(point.as_slice());
        let score = score(&values);
        tried.push((values, score));
        // Beyond the edge the values no longer change, so the cost has to lead back.
        score.cost + point.iter().map(|at| (at.abs() - 1.0).max(0.0).powi(2)).sum::<f64>()
    };
    let options = CMAESOptions::new(vec![0.0; space.names().len()], FIRST_SPREAD).seed(seed);
    let built = options.max_function_evals(budget).build(cost);
    built.map_err(|error| InputError(format!("the search cannot start: {error:?}")))?.run();
    tried.sort_by(|(_, a), (_, b)| a.faults.cmp(&b.faults).then(a.cost.total_cmp(&b.cost)));
    Ok(tried)
}

/// `values` without those that make no difference.
pub(crate) fn simplified(found: &(Values, Score), score: &mut dyn FnMut(&Values) -> Score) -> Values {
    found.0.iter().fold(found.0.clone(), |values, one| {
        let fewer = values.iter().copied().filter(|value| value != one).collect();
        let without = score(&fewer);
        if without.faults <= found.1.faults && without.cost <= found.1.cost + WORTHWHILE { fewer } else { values }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Params;

    #[test]
    fn it_finds_the_best_value_that_is_allowed_and_keeps_only_the_one_that_matters() {
        let mut params = Params::default();
        params.set("planner", "dwa").unwrap();
        params.set("path_weight", 1.0).unwrap();
        let mut score = |values: &Values| {
            let weight = values.iter().find(|(name, _)| *name == "path_weight").map_or(1.0, |(_, value)| *value);
            let faults = usize::from(weight > 4.0);
            Score { faults, times: None, cost: 1.0 / weight + faults as f64 }
        };
        let tried = search(&Space::new(&params, |_| false), (200, 0), &mut score).unwrap();
        let values = simplified(&tried[0], &mut score);
        assert!(tried.len() <= 201 && matches!(values[..], [("path_weight", 3.7..=4.0)]), "{values:?}");
    }
}
