//! The part of the costmap that a cycle works on.
//!
//! The distance field costs in proportion to its area, and a cycle seldom asks beyond its look-ahead. So it is built
//! for a window round the robot, when a cycle first needs it. The window is wider for a while after a way round was
//! not to be found in it.

use std::ops::Range;

use crate::geometry::Point;
use crate::world::Costmap;

/// The window is this many times as wide as it must be, so that it lasts while the robot moves.
const SLACK: f64 = 1.08;
/// A costmap that is no more than this many times as wide as the window is not worth cutting.
const WORTH_CUTTING: f64 = 1.15;

#[derive(Debug, Default)]
pub(super) struct View {
    pub whole: Option<Costmap>,
    /// Kept for its memory.
    part: Option<Costmap>,
    /// The columns and rows that the world was built from, unless it is out of date.
    built: Option<[Range<usize>; 2]>,
    /// For how much longer the window is wide.
    pub wide_for: f64,
}

impl View {
    pub fn set_costmap(&mut self, costmap: &Costmap) {
        match &mut self.whole {
            Some(kept) if kept == costmap => return,
            Some(kept) => kept.copy_from(costmap, &costmap.all()),
            None => self.whole = Some(costmap.clone()),
        }
        self.outdate();
    }

    pub fn outdate(&mut self) {
        self.built = None;
    }

    pub fn has_costmap(&self) -> bool {
        self.whole.is_some()
    }

    #[cfg(feature = "tools")]
    pub fn is_built(&self) -> bool {
        self.built.is_some()
    }

    /// The cells within `radius` of `centre`, unless they are those that the world already holds.
    pub fn renew(&mut self, centre: Point, radius: f64) -> Option<&Costmap> {
        let whole = self.whole.as_ref()?;
        let (needed, all) = (whole.window(centre, radius), whole.all());
        let holds = |built: &[Range<usize>; 2]| {
            (0..2).all(|axis| built[axis].start <= needed[axis].start && needed[axis].end <= built[axis].end)
        };
        if self.built.as_ref().is_some_and(holds) {
            return None;
        }
        let mut window = whole.window(centre, SLACK * radius);
        for (cells, all) in window.iter_mut().zip(&all) {
            if all.len() as f64 * whole.resolution <= 2.0 * WORTH_CUTTING * SLACK * radius {
                cells.clone_from(all);
            }
        }
        if *self.built.insert(window.clone()) == all {
            return Some(whole);
        }
        let part = self.part.get_or_insert_with(|| Costmap { cells: Vec::new(), ..*whole });
        part.copy_from(whole, &window);
        Some(part)
    }
}
