//! What may be tuned.

use crate::params::declaration::Group;
use crate::params::{Declaration, Kind, Params, PlannerKind, Value};

/// A weight with one of these in its name upholds a limit of the robot or a distance from obstacles.
const UPHOLDS: [&str; 6] = ["_vel_", "_lim_", "kinematics", "obstacle", "adapt", "traction"];
/// The times by which a planner looks ahead.
const HORIZONS: [&str; 2] = ["sim_time", "dt_ref"];
/// A weight may grow or shrink by this factor, and a horizon by that.
const WEIGHT_REACH: f64 = 20.0;
const HORIZON_REACH: f64 = 2.0;

/// Those parameters that differ from the user's.
pub(crate) type Values = Vec<(&'static str, f64)>;

/// The planner's own preferences: its weights and its horizon. No other group of parameters is looked at, so the
/// robot's limits, its footprint, the guard and a site's rules are out of reach.
///
/// A point of the space has a coordinate from -1 to 1 for each, on a logarithmic scale with the user's value at 0.
pub(crate) struct Space(Vec<Axis>);

struct Axis {
    declaration: &'static Declaration,
    start: f64,
    reach: f64,
}

impl Space {
    /// A weight of 0 has been turned off, and stays so. One that `is_fixed` is left alone too.
    pub fn new(params: &Params, is_fixed: impl Fn(&str) -> bool) -> Self {
        let axis = |declaration: &'static Declaration| {
            let name = declaration.name;
            let is_preference =
                name.split('_').any(|word| word == "weight") && !UPHOLDS.iter().any(|it| name.contains(it));
            let reach = is_preference.then_some(WEIGHT_REACH).or(HORIZONS.contains(&name).then_some(HORIZON_REACH))?;
            let Some(Value::Float(start)) = params.get(name) else { return None };
            (start > 0.0 && !is_fixed(name)).then_some(Axis { declaration, start, reach })
        };
        let own = match params.robot.planner {
            PlannerKind::Teb => params.teb.declarations(),
            PlannerKind::Dwa => params.dwa.declarations(),
        };
        Self(own.iter().filter(|declaration| declaration.kind == Kind::Float).filter_map(axis).collect())
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|axis| axis.declaration.name).collect()
    }

    /// The values at `point`, to two digits, so that what is tried is what is written.
    pub(super) fn values(&self, point: &[f64]) -> Values {
        let value = |(axis, at): (&Axis, &f64)| {
            let (least, most) = axis.declaration.range.unwrap_or((0.0, f64::MAX));
            let rounded: f64 = format!("{:.1e}", axis.start * axis.reach.powf(at.clamp(-1.0, 1.0))).parse().ok()?;
            Some((axis.declaration.name, rounded.clamp(least, most))).filter(|(_, value)| *value != axis.start)
        };
        self.0.iter().zip(point).filter_map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_but_a_planners_preferences_is_tuned() {
        let names = ["dwa", "teb"].map(|planner| {
            let mut params = Params::default();
            params.set("planner", planner).unwrap();
            Space::new(&params, |name| name == "path_weight").names()
        });
        assert!(names[0].contains(&"velocity_weight") && names[1].contains(&"weight_optimaltime"), "{names:?}");
        let kept = ["max_vel", "acc_lim", "footprint", "margin", "dist", "obstacle", "kinematics", "path_weight"];
        assert!(names.concat().iter().all(|name| kept.iter().all(|word| !name.contains(word))), "{names:?}");
    }
}
