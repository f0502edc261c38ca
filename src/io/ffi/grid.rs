//! Nav2's raw costs as a [`Costmap`].

use crate::error::InputError;
use crate::geometry::Pose;
use crate::world::Costmap;

/// Holds the caller's latest costmap. Nav2 does not say when it has changed, and most cycles it has not.
#[derive(Debug, Default)]
pub(super) struct Grid {
    /// The origin, the resolution and the width.
    layout: (Pose, f64, usize),
    costs: Vec<u8>,
    /// The costmap, until the controller has taken it.
    pub fresh: Option<Costmap>,
}

impl Grid {
    /// Only compares and copies, since the caller holds the costmap's lock meanwhile.
    pub fn take(&mut self, origin: Pose, resolution: f64, width: usize, costs: &[u8]) -> Result<(), InputError> {
        if (origin, resolution, width) != self.layout || costs != self.costs {
            let cells = costs.iter().map(|&cost| occupancy(cost)).collect();
            self.fresh = Some(Costmap::new(origin, resolution, width, costs.len() / width.max(1), cells)?);
            self.layout = (origin, resolution, width);
            costs.clone_into(&mut self.costs);
        }
        Ok(())
    }
}

/// What Nav2 publishes in an `OccupancyGrid` for a raw cost, so that the plugin and the node see the same.
fn occupancy(cost: u8) -> i8 {
    match cost {
        0 => 0,
        253 => 99,
        254 => Costmap::LETHAL,
        255 => -1,
        _ => (1 + 97 * (u16::from(cost) - 1) / 251) as i8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_lethal_cost_is_an_obstacle() {
        assert_eq!([0, 1, 100, 252, 253, 254, 255].map(occupancy), [0, 1, 39, 98, 99, 100, -1]);
    }

    #[test]
    fn a_costmap_is_fresh_only_if_a_cost_or_its_place_has_changed() {
        let mut grid = Grid::default();
        let mut is_fresh = |x, costs: [u8; 2]| {
            grid.take(Pose::new(x, 0.0, 0.0), 0.05, 2, &costs).unwrap();
            grid.fresh.take().is_some()
        };
        let calls = [(0.0, [0, 0]), (0.0, [0, 0]), (0.0, [0, 254]), (0.05, [0, 254]), (0.05, [0, 254])];
        assert_eq!(calls.map(|(x, costs)| is_fresh(x, costs)), [true, false, true, true, false]);
    }
}
