//! The motion between two neighbouring poses, with its derivatives. Most terms are made of it.

use super::band::Band;
use crate::geometry::{Pose, sin_cos, sinc};

/// A value, and its derivatives by a segment's variables: x₀, y₀, θ₀, ΔT, x₁, y₁, θ₁.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Graded {
    pub value: f64,
    pub by: [f64; 7],
}

impl Graded {
    #[inline(always)]
    pub fn scaled(&self, factor: f64) -> [f64; 7] {
        self.by.map(|derivative| derivative * factor)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub index: usize,
    pub from: Pose,
    pub to: Pose,
    pub dt: f64,
    /// The displacement along and across the mean heading. On an arc, `across` is zero.
    pub along: Graded,
    pub across: Graded,
    /// Along x, along y and about z.
    pub velocity: [Graded; 3],
}

impl Segment {
    #[inline(always)]
    pub fn new(band: &Band, index: usize, exact_arc_length: bool) -> Self {
        let (from, to, dt) = (band.poses[index], band.poses[index + 1], band.steps[index]);
        let (sin, cos) = sin_cos((from.yaw + to.yaw) / 2.0);
        let (dx, dy, turn) = (to.x - from.x, to.y - from.y, to.yaw - from.yaw);
        let (along, across) = (dx * cos + dy * sin, dy * cos - dx * sin);
        let along = Graded { value: along, by: [-cos, -sin, across / 2.0, 0.0, cos, sin, across / 2.0] };
        let across = Graded { value: across, by: [sin, -cos, -along.value / 2.0, 0.0, -sin, cos, -along.value / 2.0] };

        let (stretch, stretch_by_turn) = if exact_arc_length { arc_over_chord(turn) } else { (1.0, 0.0) };
        let rate = 1.0 / dt;
        let linear = |distance: &Graded| {
            let (value, mut by) = (distance.value * stretch * rate, distance.scaled(stretch * rate));
            by[2] -= distance.value * stretch_by_turn * rate;
            by[3] = -value * rate;
            by[6] += distance.value * stretch_by_turn * rate;
            Graded { value, by }
        };
        let turning = Graded { value: turn * rate, by: [0.0, 0.0, -rate, -turn * rate * rate, 0.0, 0.0, rate] };
        Self { index, from, to, dt, along, across, velocity: [linear(&along), linear(&across), turning] }
    }

    /// The index of its first variable in the band.
    #[inline(always)]
    pub fn first(&self) -> usize {
        4 * self.index
    }
}

/// The length of an arc that turns by `turn` over that of its chord, and its derivative.
fn arc_over_chord(turn: f64) -> (f64, f64) {
    let half = (turn / 2.0).clamp(-1.5, 1.5);
    let ratio = 1.0 / sinc(half);
    let by_half = if half.abs() < 1e-3 { half / 3.0 } else { ratio * (1.0 / half - 1.0 / half.tan()) };
    (ratio, if turn.abs() < 3.0 { by_half / 2.0 } else { 0.0 })
}
