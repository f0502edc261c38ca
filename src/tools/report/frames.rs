//! What the map shows of a cycle. That is the heavy part, so a long run keeps it only for some cycles.

use std::sync::Arc;

use serde::Serialize;
use serde_json::json;

use super::budget::Budget;
use super::cause::cause;
use super::cycle::Cycle;
use super::drawing;
use super::pack::{Texts, milli};
use super::raster::raster;
use crate::params::Robot;
use crate::route::Plan;
use crate::world::Costmap;

/// What a frame takes beside its parts.
const OVERHEAD: usize = 100;

#[derive(Clone)]
struct Frame {
    time: i64,
    /// The JSON of its own shapes, its costmap and its plan. Frames share the last two while they do not change.
    parts: [Option<Arc<str>>; 3],
}

/// The frames of those things in a series whose number is a multiple of `stride`.
struct Series {
    frames: Vec<(u64, Frame)>,
    stride: u64,
    bytes: usize,
}

impl Series {
    fn new() -> Self {
        Self { frames: Vec::new(), stride: 1, bytes: 0 }
    }

    fn push(&mut self, number: u64, frame: Frame) {
        let last = self.frames.last().map(|(_, last)| &last.parts);
        let is_new = |part: &usize| last.is_none_or(|last| last[*part] != frame.parts[*part]);
        self.bytes += OVERHEAD;
        self.bytes += (0..3).filter(is_new).flat_map(|part| &frame.parts[part]).map(|it| it.len()).sum::<usize>();
        self.frames.push((number, frame));
    }

    /// Doubles the stride. The first frame, whose number is 0, always stays.
    fn halve(&mut self) {
        (self.stride, self.bytes) = (self.stride.saturating_mul(2), 0);
        for (number, frame) in std::mem::take(&mut self.frames) {
            if number.is_multiple_of(self.stride) {
                self.push(number, frame);
            }
        }
    }
}

/// Frames at even intervals, at events, and at the least clearance.
pub(super) struct Frames {
    budget: Budget,
    robot: Robot,
    regular: Series,
    at_events: Series,
    events: u64,
    closest: Option<(i64, Frame)>,
    costmap: Option<(Arc<Costmap>, Arc<str>)>,
    plan: Option<(Plan, Arc<str>)>,
}

/// The frames as the page reads them: each is its time and the places of its parts, which are parsed when shown.
#[derive(Serialize)]
pub(super) struct Film<'a> {
    frames: Vec<(i64, [Option<usize>; 3])>,
    parts: Texts<'a>,
}

impl Frames {
    pub fn new(budget: Budget, robot: &Robot) -> Self {
        let (regular, at_events) = (Series::new(), Series::new());
        Self { budget, robot: robot.clone(), regular, at_events, events: 0, closest: None, costmap: None, plan: None }
    }

    pub fn add(&mut self, index: u64, cycle: &Cycle, is_event: bool) {
        let is_regular = index.is_multiple_of(self.regular.stride);
        let event = Some(self.events).filter(|event| is_event && event.is_multiple_of(self.at_events.stride));
        self.events += u64::from(is_event);
        let is_least = |clearance: &i64| self.closest.as_ref().is_none_or(|(least, _)| clearance < least);
        let least = cycle.decision.clearance.map(milli).filter(is_least);
        if !is_regular && event.is_none() && least.is_none() {
            return;
        }
        let frame = self.draw(cycle);
        if let Some(clearance) = least {
            self.closest = Some((clearance, frame.clone()));
        }
        if let Some(event) = event {
            self.at_events.push(event, frame.clone());
        }
        if is_regular {
            self.regular.push(index, frame);
        }
        while self.regular.bytes + self.at_events.bytes > self.budget.frames() && self.thin() {}
    }

    /// Halves the series that takes more room, and tells whether there was a frame to spare.
    pub fn thin(&mut self) -> bool {
        let series = [&mut self.at_events, &mut self.regular].into_iter().filter(|series| series.frames.len() > 1);
        series.max_by_key(|series| series.bytes).map(Series::halve).is_some()
    }

    fn draw(&mut self, cycle: &Cycle) -> Frame {
        let most = self.budget.shapes();
        let candidates = (cycle.candidates)();
        let shapes = json!({
            "candidates": drawing::candidates(&candidates, most),
            "cause": cause(cycle, &candidates, &self.robot),
            "surroundings": cycle.scene.map(|scene| drawing::surroundings(scene, most)),
        });
        // Without a scene it is not known where the plan's frame lies.
        let plan = cycle.plan.filter(|_| cycle.scene.is_some()).map(|plan| self.plan(plan));
        let costmap = cycle.scene.map(|scene| self.costmap(&scene.costmap));
        Frame { time: milli(cycle.time), parts: [Some(shapes.to_string().into()), costmap, plan] }
    }

    fn costmap(&mut self, costmap: &Arc<Costmap>) -> Arc<str> {
        let known = self.costmap.take().filter(|(last, _)| Arc::ptr_eq(last, costmap) || last == costmap);
        let draw = || (costmap.clone(), raster(costmap, self.budget.grid_runs()).to_string().into());
        self.costmap.insert(known.unwrap_or_else(draw)).1.clone()
    }

    fn plan(&mut self, plan: &Plan) -> Arc<str> {
        let known = self.plan.take().filter(|(last, _)| Arc::ptr_eq(&last.poses, &plan.poses));
        let draw = || (plan.clone(), drawing::plan(plan, 8 * self.budget.shapes()).to_string().into());
        self.plan.insert(known.unwrap_or_else(draw)).1.clone()
    }

    pub fn film(&self) -> Film<'_> {
        let all = self.regular.frames.iter().chain(&self.at_events.frames).map(|(_, frame)| frame);
        let mut all: Vec<_> = all.chain(self.closest.as_ref().map(|(_, frame)| frame)).collect();
        all.sort_by_key(|frame| frame.time);
        all.dedup_by_key(|frame| frame.time);
        let mut parts = Texts::default();
        let mut frames = Vec::new();
        for frame in all {
            frames.push((frame.time, frame.parts.each_ref().map(|part| part.as_ref().map(|part| parts.place(part)))));
        }
        Film { frames, parts }
    }
}
