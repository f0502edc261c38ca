//! The views of the last second, and what they prove.
//!
//! A wall that comes into view was hidden before, not seen to be absent. So only space that a view has shown to be
//! empty is evidence of motion, and only with a margin for all that the robot's own motion may have been misjudged by.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::geometry::{Frame, Point, Pose, wrap};
use crate::perception::beams::Reading;
use crate::perception::scan::Scan;
use crate::world::Costmap;

/// A view is kept every so often, and for this long, s.
const SPACING: f64 = 0.19;
const MEMORY: f64 = 1.25;
/// The margin for a laser's noise, m.
const NOISE: f64 = 0.05;
/// The margin for the error of a bearing, rad, and its growth with each radian that the robot has turned.
const BEARING: f64 = 0.01;
const BEARING_PER_TURN: f64 = 0.04;
/// Odometry may be wrong by this share of the distance driven.
const DRIFT: f64 = 0.03;
/// Tyres creep as they speed the body up, brake it or turn it: by up to this time, s, times the change of its velocity.
const SLIDE: f64 = 0.1;
/// Once the fixed points have been seen to shift in a turn, stamps are taken to be off by this much for this long, s.
const STAMP_ERROR: f64 = 0.15;
const DISTRUST: f64 = 30.0;
/// In a turn that is so slow that this error swings the view by less than this, rad, a shift has another cause.
const LEAST_SWING: f64 = 0.05;
/// The view has shifted as a whole if at least this many fixed points, and this share of them, seem to have moved.
const FEWEST_SHIFTED: usize = 3;
const SHIFTED_SHARE: f64 = 0.1;
/// The multiples of the margin that are tried.
const MARGIN_FACTORS: [f64; 3] = [1.0, 2.0, 4.0];
/// At most this many fixed points are asked.
const MOST_FIXED_POINTS: usize = 48;

#[derive(Clone, Debug)]
pub(super) enum Sensed {
    Scan(Arc<Scan>),
    Costmap(Arc<Costmap>, Frame),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    None,
    Doubtful,
    Sure,
}

impl Evidence {
    pub fn best(all: impl Iterator<Item = Self>) -> Self {
        let mut best = Self::None;
        for evidence in all {
            best = best.max(evidence);
            if best == Self::Sure {
                break;
            }
        }
        best
    }
}

/// What was sensed at one time, and from where.
#[derive(Clone, Debug)]
pub(super) struct View {
    pub time: f64,
    pub from: Pose,
    pub sensed: Sensed,
    /// How far its bearings may be off because its stamp is, rad.
    pub swing: f64,
    /// That of the sensor since the last view that was kept.
    velocity: Point,
}

impl View {
    /// Which laser it is from, if any.
    pub fn source(&self) -> Option<usize> {
        match &self.sensed {
            Sensed::Scan(scan) => Some(scan.sensor),
            Sensed::Costmap(..) => None,
        }
    }

    /// Whether it is enough to see something come, or leave. A costmap shows hidden space as empty, so there
    /// it takes both.
    pub fn tells_hidden_from_empty(&self) -> bool {
        self.source().is_some()
    }

    /// Whether it shows nothing within `margin` of `point`.
    pub fn shows_empty(&self, point: Point, margin: f64) -> bool {
        self.emptiness(point, margin) == Evidence::Sure
    }

    /// How well it shows that. A beam that has never had an echo may be masked.
    pub fn emptiness(&self, point: Point, margin: f64) -> Evidence {
        match &self.sensed {
            Sensed::Scan(scan) => match scan.passage(point, margin) {
                Reading::Blocked => Evidence::None,
                Reading::Mute => Evidence::Doubtful,
                _ => Evidence::Sure,
            },
            Sensed::Costmap(grid, frame) => {
                let is_free = |cell: &i8| (0..Costmap::LETHAL).contains(cell);
                let is_empty = cells_near(grid, frame, point, margin).is_some_and(|[columns, mut rows]| {
                    rows.all(|row| grid.cells[row * grid.width..][columns.clone()].iter().all(is_free))
                });
                if is_empty { Evidence::Sure } else { Evidence::None }
            }
        }
    }

    /// Whether it is a costmap that ends short of `point` and its `margin`.
    pub fn ends_before(&self, point: Point, margin: f64) -> bool {
        matches!(&self.sensed, Sensed::Costmap(grid, frame) if cells_near(grid, frame, point, margin).is_none())
    }

    /// How far apart this view and an `earlier` one may place a fixed thing at `point`.
    pub fn margin(&self, earlier: &Self, point: Point) -> f64 {
        let (driven, turned) = (self.from.distance(&earlier.from), wrap(self.from.yaw - earlier.from.yaw).abs());
        let (range, change) = ((point - self.from.position()).norm(), (self.velocity - earlier.velocity).norm());
        NOISE + range * (BEARING + self.swing + BEARING_PER_TURN * turned) + DRIFT * driven + SLIDE * change
    }
}

/// The columns and rows within `margin` of `point`, if the grid at `frame` holds them all.
fn cells_near(grid: &Costmap, frame: &Frame, point: Point, margin: f64) -> Option<[Range<usize>; 2]> {
    let (at, reach) = (frame.to_local(point) / grid.resolution, (margin / grid.resolution).max(1.0));
    let (low, high) = (at.add_scalar(-reach), at.add_scalar(reach));
    let is_inside = low.min() >= 0.0 && high.x < grid.width as f64 && high.y < grid.height as f64;
    is_inside.then(|| [0, 1].map(|axis| low[axis] as usize..high[axis] as usize + 1))
}

#[derive(Debug, Default)]
pub(super) struct History {
    views: VecDeque<View>,
    /// When the fixed points were last seen to shift in a turn.
    shifted: Option<f64>,
}

impl History {
    /// The view of what was `sensed` at `time` by a sensor at `from`.
    pub fn view(&self, time: f64, from: Pose, sensed: Sensed) -> View {
        let view = View { time, from, sensed, swing: 0.0, velocity: Point::zeros() };
        let since = |old: &View| (from.position() - old.from.position()) / (time - old.time);
        let velocity = self.before(&view).find(|old| old.time < time).map_or(Point::zeros(), since);
        let is_distrusted = self.shifted.is_some_and(|shifted| time - shifted < DISTRUST);
        View { swing: if is_distrusted { self.swing(&view) } else { 0.0 }, velocity, ..view }
    }

    /// Notes that the fixed points of `view` seem to have moved. Distrust makes people be found later in every turn, so
    /// it takes a shift that a wrong stamp could have caused.
    pub fn note_shift(&mut self, view: &View) {
        if self.swing(view) > LEAST_SWING {
            self.shifted = Some(view.time);
        }
    }

    /// How far a wrong stamp would have turned `view` or one before it.
    fn swing(&self, view: &View) -> f64 {
        let pairs = std::iter::once(view).chain(self.before(view)).zip(self.before(view));
        let rates =
            pairs.map(|(new, old)| wrap(new.from.yaw - old.from.yaw).abs() / (new.time - old.time).max(SPACING));
        STAMP_ERROR * rates.fold(0.0, f64::max)
    }

    pub fn remember(&mut self, view: View) {
        self.views.retain(|old| view.time - old.time < MEMORY);
        if self.before(&view).next().is_none_or(|last| view.time - last.time >= SPACING) {
            self.views.push_back(view);
        }
    }

    /// The earlier views of the sensor that gave `view`, the latest first.
    pub fn before<'a>(&'a self, view: &'a View) -> impl Iterator<Item = &'a View> {
        self.views.iter().rev().filter(|old| old.source() == view.source())
    }

    /// Whether a view of about a second ago had something at `point`.
    pub fn was_occupied(&self, point: Point) -> bool {
        self.views.front().is_none_or(|oldest| !oldest.shows_empty(point, NOISE))
    }

    /// How many times [`View::margin`] is needed for evidence in `view`: twice as many as explain all that its `fixed`
    /// points seem to have moved, as they do when the wheels slip or the localiser jumps. None if nothing explains it.
    pub fn margin_factor(&self, view: &View, fixed: &[Point]) -> Option<f64> {
        let sample = fixed.iter().step_by(fixed.len().div_ceil(MOST_FIXED_POINTS).max(1));
        let enough = FEWEST_SHIFTED.max((SHIFTED_SHARE * sample.len() as f64) as usize);
        MARGIN_FACTORS.into_iter().find(|factor| {
            let moved = sample.clone().filter(|&&point| self.newness(view, point, factor / 2.0) == Evidence::Sure);
            moved.take(enough).count() < enough
        })
    }

    /// Whether `point` of `view` is where an earlier one showed nothing, with `factor` times the margin.
    pub fn newness(&self, view: &View, point: Point, factor: f64) -> Evidence {
        Evidence::best(self.before(view).map(|old| old.emptiness(point, factor * view.margin(old, point))))
    }

    pub fn shift(&mut self, by: &Pose) {
        for view in &mut self.views {
            view.from = by.compose(&view.from);
            match &mut view.sensed {
                Sensed::Scan(scan) => Arc::make_mut(scan).shift(&by.frame()),
                Sensed::Costmap(_, frame) => {
                    let by = by.frame();
                    *frame = Frame { origin: by.to_world(frame.origin), ahead: by.rotate(frame.ahead) };
                }
            }
        }
    }
}
