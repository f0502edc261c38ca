//! A plan cut at its cusps into legs, each of which is driven in one gear.

use crate::geometry::{Point, Polyline, Pose, wrap};

/// A change of direction between shorter stretches than this, in metres, is noise and no cusp.
const SHORTEST_LEG: f64 = 0.08;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Leg {
    /// The station at which it ends.
    pub end: f64,
    /// Whether its poses face against the direction of travel.
    pub faces_back: bool,
}

#[derive(Debug)]
pub(super) struct Legs {
    pub line: Polyline,
    /// The heading at each point of the line.
    pub yaws: Vec<f64>,
    pub legs: Vec<Leg>,
}

impl Legs {
    /// Poses in one place count once, with the last one's heading.
    pub fn new(poses: impl Iterator<Item = Pose>) -> Self {
        let mut plan = Self { line: Polyline::default(), yaws: Vec::new(), legs: Vec::new() };
        for pose in poses {
            if plan.yaws.pop_if(|_| (plan.line.end() - pose.position()).norm() < 1e-4).is_none() {
                plan.line.push(pose.position());
            }
            plan.yaws.push(wrap(pose.yaw));
        }
        let last = plan.yaws.len().saturating_sub(1);
        let has_headings = plan.yaws[..last].windows(2).any(|pair| pair[0] != pair[1]);
        let mut start = 0;
        for i in 1..last {
            let stations = plan.line.stations();
            let room = (stations[i] - stations[start]).min(plan.line.length() - stations[i]);
            if room >= SHORTEST_LEG && plan.is_cusp(i, has_headings) {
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
        Pose::new(0.0, 0.0, self.yaws[i]).frame().ahead.dot(&direction)
    }

    /// A cusp is where the plan doubles back, or where travel reverses while the heading carries on.
    fn is_cusp(&self, i: usize, has_headings: bool) -> bool {
        let (before, after) = (self.step(i - 1).normalize(), self.step(i).normalize());
        if before.dot(&after) >= 0.0 {
            return false;
        }
        let (here, station) = (self.line.points()[i], self.line.stations()[i]);
        let (come, go) = (here - self.line.at(station - SHORTEST_LEG), self.line.at(station + SHORTEST_LEG) - here);
        let changes_gear = self.facing(i - 1, before) * self.facing(i + 1, after) < -0.6
            && self.facing(i, before) * self.facing(i, after) < -0.6;
        come.dot(&go) < -0.87 * come.norm() * go.norm() || (has_headings && changes_gear)
    }

    fn leg(&self, start: usize, end: usize) -> Leg {
        let stations = self.line.stations();
        // The heading at a cusp may be that of either leg, so each step is judged at its end that is further from one.
        let along: f64 =
            (start..end).map(|i| self.facing(if i == start && i + 1 < end { i + 1 } else { i }, self.step(i))).sum();
        Leg { end: stations[end], faces_back: along < -0.85 * (stations[end] - stations[start]) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legs(poses: &[[f64; 3]]) -> Vec<(f64, bool)> {
        let plan = Legs::new(poses.iter().map(|&[x, y, yaw]| Pose::new(x, y, yaw)));
        plan.legs.iter().map(|leg| ((leg.end * 100.0).round() / 100.0, leg.faces_back)).collect()
    }

    #[test]
    fn a_reversal_is_a_cusp_and_the_headings_give_the_gear() {
        assert_eq!(legs(&[[0., 0., 0.], [1., 0., 0.], [1., 0., 0.], [0.5, 0., 0.]]), [(1.0, false), (1.5, true)]);
    }

    #[test]
    fn a_hairpin_and_a_twitch_at_the_goal_are_no_cusps() {
        assert_eq!(legs(&[[0., 0., 0.], [2., 0., 0.], [2., 0.5, 0.], [0., 0.5, 0.]]).len(), 1);
        assert_eq!(legs(&[[0., 0., 0.], [2., 0., 0.], [1.97, 0., 0.]]).len(), 1);
    }
}
