//! A set of discs, laid out so that several are looked up at once.

use super::Shape;
use super::discs::{Disc, inscribed_discs};

/// How many discs are looked up at once.
pub(crate) const LANES: usize = 8;

/// Up to [`LANES`] discs, laid out for vector instructions. Spare lanes are infinitely far from everything.
#[derive(Clone, Debug)]
pub(crate) struct DiscLanes {
    pub x: [f32; LANES],
    pub y: [f32; LANES],
    pub radius: [f32; LANES],
}

impl DiscLanes {
    pub fn new(discs: &[Disc]) -> Self {
        let lanes =
            |spare: f32, of: fn(&Disc) -> f64| std::array::from_fn(|i| discs.get(i).map_or(spare, |d| of(d) as f32));
        Self {
            x: lanes(0.0, |d| d.centre.x),
            y: lanes(0.0, |d| d.centre.y),
            radius: lanes(f32::NEG_INFINITY, |d| d.radius),
        }
    }
}

/// Discs that stand for an outline in the distance field.
#[derive(Clone, Debug)]
pub(crate) struct Discs {
    discs: Vec<Disc>,
    pub lanes: Vec<DiscLanes>,
    outer_radius: f64,
}

impl Discs {
    pub fn new(discs: Vec<Disc>) -> Self {
        let outer_radius = discs.iter().map(|disc| disc.centre.norm() + disc.radius).fold(0.0, f64::max);
        Self { lanes: discs.chunks(LANES).map(DiscLanes::new).collect(), discs, outer_radius }
    }

    pub fn inside(shape: &Shape) -> Self {
        Self::new(inscribed_discs(shape, Self::tolerance(shape)))
    }

    /// About how far the outline of `shape` may stick out of the discs inside it.
    pub fn tolerance(shape: &Shape) -> f64 {
        (0.03 * shape.reach()).max(0.06 * shape.half_extents().sum().min(0.33))
    }

    pub fn all(&self) -> &[Disc] {
        &self.discs
    }

    pub fn outer_radius(&self) -> f64 {
        self.outer_radius
    }

    /// How far they reach to the side.
    pub fn half_width(&self) -> f64 {
        self.discs.iter().map(|disc| disc.centre.y.abs() + disc.radius).fold(0.0, f64::max)
    }
}
