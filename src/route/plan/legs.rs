//! A plan cut at its cusps into legs, each of which is driven in one gear.

use crate::geometry::{Point, Polyline, Pose, wrap};

/// A change of direction between shorter stretches than this many precisions is noise and no cusp.
const SHORTEST_LEG: f64 = 1.6;
/// A plan that goes this many precisions without getting one away is the noise of a pause. So many poses are looked at.
const DITHERING: f64 = 3.5;
const MOST_IN_A_PAUSE: usize = 256;
/// Poses nearer to each other than this, in metres, are in one place.
const SAME_PLACE: f64 = 1e-4;
/// Cosines. A plan doubles back if it turns by more than the first. A heading lies along a step within the second, is
/// still of its gear at a cusp within the third, and was surely drawn along it within the last.
const DOUBLES_BACK: f64 = -0.87;
const ALONG: f64 = 0.85;
const ROUGHLY_ALONG: f64 = 0.6;
const EXACTLY_ALONG: f64 = 0.999;
/// The headings tell the gear if they lie along this share of the plan.
const MOSTLY: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Leg {
    /// The station at which it ends.
    pub end: f64,
    /// Whether its poses face against the direction of travel.
    pub faces_back: bool,
}

/// What the plan's headings say of the gear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Headings {
    /// They have nothing to do with the way that the plan leads.
    Unrelated,
    /// They are all zero, as a planner leaves them that sets none, and yet lie along the plan.
    Doubtful,
    Meant,
}

#[derive(Debug)]
pub(super) struct Legs {
    pub line: Polyline,
    /// The heading with which each point of the line is left, and that with which it is reached.
    pub yaws: Vec<f64>,
    pub arrivals: Vec<f64>,
    pub legs: Vec<Leg>,
    pub headings: Headings,
}

impl Legs {
    /// Poses in one place count once.
    pub fn new(poses: &[Pose], precision: f64) -> Self {
        let (line, headings) = (Polyline::default(), Headings::Unrelated);
        let mut plan = Self { line, yaws: Vec::new(), arrivals: Vec::new(), legs: Vec::new(), headings };
        for pose in without_pauses(poses, precision) {
            if plan.yaws.pop_if(|_| (plan.line.end() - pose.position()).norm() < SAME_PLACE).is_none() {
                plan.line.push(pose.position());
                plan.arrivals.push(wrap(pose.yaw));
            }
            plan.yaws.push(wrap(pose.yaw));
        }
        plan.headings = plan.judge_headings();
        let (last, shortest) = (plan.yaws.len().saturating_sub(1), SHORTEST_LEG * precision);
        let has_headings = plan.yaws[..last].windows(2).any(|pair| pair[0] != pair[1]);
        let mut start = 0;
        for i in 1..last {
            let stations = plan.line.stations();
            let room = (stations[i] - stations[start]).min(plan.line.length() - stations[i]);
            if room >= shortest && (plan.is_cusp(i, has_headings, shortest) || plan.spins_into_other_gear(i)) {
                plan.legs.push(plan.leg(start, i));
                start = i;
            }
        }
        plan.legs.push(plan.leg(start, last));
        plan
    }

    fn step(&self, i: usize) -> Point {
        self.line.points()[i + 1] - self.line.points()[i]
    }

    /// How far the heading at point `i` goes along `direction`.
    fn facing(&self, i: usize, direction: Point) -> f64 {
        facing(self.yaws[i], direction)
    }

    /// The first pose is often the robot's own and the last is the goal, so neither counts unless there are no others.
    fn judge_headings(&self) -> Headings {
        let last = self.yaws.len().saturating_sub(1);
        let steps = usize::from(last > 1)..last;
        let length: f64 = steps.clone().map(|i| self.step(i).norm()).sum();
        let lie_along = |cosine: f64| {
            let is_along = |&i: &usize| self.facing(i, self.step(i)).abs() > cosine * self.step(i).norm();
            steps.clone().filter(is_along).map(|i| self.step(i).norm()).sum::<f64>() > MOSTLY * length
        };
        match steps.clone().all(|i| self.yaws[i] == 0.0) {
            true if lie_along(EXACTLY_ALONG) => Headings::Doubtful,
            false if lie_along(ALONG) => Headings::Meant,
            _ => Headings::Unrelated,
        }
    }

    /// A cusp is where the plan doubles back, or where travel reverses while the heading carries on.
    fn is_cusp(&self, i: usize, has_headings: bool, span: f64) -> bool {
        let (before, after) = (self.step(i - 1).normalize(), self.step(i).normalize());
        if before.dot(&after) >= 0.0 {
            return false;
        }
        let (here, station) = (self.line.points()[i], self.line.stations()[i]);
        let (come, go) = (here - self.line.at(station - span), self.line.at(station + span) - here);
        let changes_gear = self.facing(i - 1, before) * self.facing(i + 1, after) < -ROUGHLY_ALONG
            && self.facing(i, before) * self.facing(i, after) < -ROUGHLY_ALONG;
        let doubles_back = come.dot(&go) < DOUBLES_BACK * come.norm() * go.norm();
        (doubles_back || (has_headings && changes_gear)) && come.norm().min(go.norm()) > span / 2.0
    }

    /// Whether point `i` is reached in one gear and, after a turn on the spot, left in the other.
    fn spins_into_other_gear(&self, i: usize) -> bool {
        let (before, after) = (self.step(i - 1).normalize(), self.step(i).normalize());
        let reached = if i == 1 { facing(self.arrivals[i], before) } else { self.facing(i - 1, before) };
        self.headings == Headings::Meant && reached * self.facing(i, after) < -ROUGHLY_ALONG
    }

    fn leg(&self, start: usize, end: usize) -> Leg {
        let stations = self.line.stations();
        // The heading at a cusp may be that of either leg, so each step is judged at its end that is further from one.
        let yaw = |i: usize| if i == start && i + 1 < end { self.arrivals[i + 1] } else { self.yaws[i] };
        // A plan that is renewed begins with a step from the robot, in any direction.
        let first = if start == 0 && end > 2 && stations[1] < stations[end] / 2.0 { 1 } else { start };
        let along: f64 = (first..end).map(|i| facing(yaw(i), self.step(i))).sum();
        Leg { end: stations[end], faces_back: along < -ALONG * (stations[end] - stations[first]) }
    }
}

/// `poses`, less those that only dither round one place, as a taught path's do while its teacher stands still.
fn without_pauses(poses: &[Pose], precision: f64) -> impl Iterator<Item = Pose> {
    let next = move |&i: &usize| {
        let near =
            poses[i..].iter().take(MOST_IN_A_PAUSE).take_while(|pose| pose.distance(&poses[i]) < precision).count();
        let length: f64 = poses[i..i + near].windows(2).map(|pair| pair[0].distance(&pair[1])).sum();
        Some(i + if length > DITHERING * precision { near - 1 } else { 1 }).filter(|&next| next < poses.len())
    };
    std::iter::successors(Some(0), next).map(|i| poses[i])
}

fn facing(yaw: f64, direction: Point) -> f64 {
    Pose::new(0.0, 0.0, yaw).frame().ahead.dot(&direction)
}
