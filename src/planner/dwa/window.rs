//! The search space: the speed limits ∩ what the accelerations reach in one period.

use crate::geometry::Twist;
use crate::params::Dwa;
use crate::robot::Limits;

/// The least and the greatest velocity along each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window(pub [[f64; 2]; 3]);

impl Window {
    /// The window round `velocity`, with the forward speed wanted within `speeds`. If that cannot be reached, the
    /// window is its nearest edge.
    pub fn new(limits: &Limits, velocity: Twist, speeds: [f64; 2]) -> Self {
        Self(std::array::from_fn(|axis| {
            let bounds = if axis == 0 { speeds } else { [limits.low[axis], limits.high[axis]] };
            bounds.map(|bound| limits.ramp(axis, velocity.axes()[axis], bound, limits.period))
        }))
    }

    /// Replaces `samples` by a grid over the window. Along each axis it holds both edges, and zero and the present
    /// velocity where the window does. A car's turn rates keep to its turning radius.
    pub fn sample(&self, params: &Dwa, limits: &Limits, velocity: Twist, samples: &mut Vec<Twist>) {
        samples.clear();
        let [x, y, turn] = self.0;
        for vx in spread(x, params.vx_samples, 0.0) {
            let most = limits.kinematics.most_turn_rate(vx);
            let turn = [turn[0].max(-most), turn[1].min(most)];
            for vy in spread(y, params.vy_samples, 0.0).filter(|_| turn[0] <= turn[1]) {
                spread(turn, params.vtheta_samples, velocity.wz).for_each(|wz| samples.push(Twist::new(vx, vy, wz)));
            }
        }
        if limits.speed.is_finite() && samples.iter().any(|sample| sample.speed() <= limits.speed) {
            samples.retain(|sample| sample.speed() <= limits.speed);
        }
    }
}

/// `count` even values from edge to edge, then zero and `also` if they lie strictly between two of those.
fn spread([low, high]: [f64; 2], count: usize, also: f64) -> impl Iterator<Item = f64> {
    let gaps = if high > low { count.max(2) - 1 } else { 0 };
    let step = (high - low) / gaps as f64;
    let is_on_grid = move |value: f64| low + step * ((value - low) / step).round() == value;
    let grid = (0..gaps).map(move |i| low + step * i as f64).chain([high]);
    let extra = [Some(0.0), (also != 0.0).then_some(also)].into_iter().flatten();
    grid.chain(extra.filter(move |&value| low < value && value < high && !is_on_grid(value)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Robot;

    #[test]
    fn the_window_is_the_limits_cut_with_one_period_of_acceleration() {
        // v: 0.4 ± 2 × 0.1, cut at 0.5. ω: -0.1 ± 3 × 0.1.
        let limits =
            Limits::new(&Robot { acc_lim_x: 2.0, acc_lim_theta: 3.0, controller_frequency: 10.0, ..Robot::default() });
        let velocity = Twist::new(0.4, 0.0, -0.1);
        let window = Window::new(&limits, velocity, [0.0, 0.5]);
        for (found, expected) in window.0.as_flattened().iter().zip([0.2, 0.5, 0.0, 0.0, -0.4, 0.2]) {
            assert!((found - expected).abs() < 1e-12, "{window:?}");
        }

        let mut samples = Vec::new();
        window.sample(&Dwa { vx_samples: 2, vtheta_samples: 2, ..Dwa::default() }, &limits, velocity, &mut samples);
        let rates: Vec<f64> = samples.iter().filter(|sample| sample.vx == 0.5).map(|sample| sample.wz).collect();
        assert_eq!(rates, [window.0[2][0], window.0[2][1], 0.0, -0.1]);
        assert_eq!(samples.len(), 8);
    }
}
