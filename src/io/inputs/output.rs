//! The messages that say what the controller did.

use super::msg::{Colour, CostTerm, Header, Marker, MarkerArray, Path, Status};
use crate::controller::{Controller, Decision};
use crate::planner::{Candidate, Verdict};

const CHOSEN: Colour = [0.1, 0.45, 1.0, 1.0];
const REJECTED: Colour = [0.5, 0.5, 0.5, 0.3];

/// The chosen trajectory; empty if there is none. `header` has the cycle's time and the costmap's frame.
pub(crate) fn local_plan(header: &Header, controller: &Controller) -> Path {
    Path::new(header.stamp, &header.frame_id, &controller.trajectory())
}

/// The status of a cycle that took `cycle_time` seconds to compute.
pub(crate) fn status(header: &Header, decision: &Decision, controller: &Controller, cycle_time: f64) -> Status {
    Status {
        header: header.clone(),
        state: decision.state.name().into(),
        reason: decision.reason.to_string(),
        planner: controller.params().robot.planner.word().into(),
        command: decision.command.into(),
        costs: controller.costs().into_iter().map(|(name, cost)| CostTerm { name: name.into(), cost }).collect(),
        clearance: decision.clearance.unwrap_or(f64::NAN),
        distance_to_goal: decision.distance_to_goal,
        cycle_time,
    }
}

/// A marker that removes the old ones, then a line for each candidate.
///
/// The namespaces are `chosen` (blue, thick, on top), `valid` (green for the cheapest, through yellow, to red for the
/// dearest) and `rejected` (faint grey).
pub(crate) fn markers(header: &Header, candidates: &[Candidate]) -> MarkerArray {
    let drivable = candidates.iter().filter(|candidate| candidate.verdict != Verdict::Rejected);
    let mut costs: Vec<f64> = drivable.map(|candidate| candidate.cost).collect();
    costs.sort_by(f64::total_cmp);
    let line = |(id, candidate): (i32, &Candidate)| {
        let (ns, color, width, z) = match candidate.verdict {
            Verdict::Chosen => ("chosen", CHOSEN, 0.03, 0.03),
            Verdict::Valid => ("valid", cost_colour(candidate.cost, &costs), 0.01, 0.02),
            Verdict::Rejected => ("rejected", REJECTED, 0.005, 0.01),
        };
        let mut points: Vec<_> = candidate.poses.iter().map(|pose| [pose.x, pose.y, z]).collect();
        // RViz takes a line of one point for an error.
        if let [only] = points[..] {
            points.push(only);
        }
        let (header, ns, kind, action) = (header.clone(), ns.into(), Marker::LINE_STRIP, Marker::ADD);
        Marker { header, ns, id, kind, action, scale: [width, 0.0, 0.0], color, points, ..Marker::default() }
    };
    let remove_old = Marker { header: header.clone(), action: Marker::DELETE_ALL, ..Marker::default() };
    let lines = (0..).zip(candidates.iter().filter(|candidate| !candidate.poses.is_empty())).map(line);
    MarkerArray { markers: std::iter::once(remove_old).chain(lines).collect() }
}

/// The colour of `cost` by its rank among the sorted `costs`, which one very dear candidate cannot flatten.
fn cost_colour(cost: f64, costs: &[f64]) -> Colour {
    let rank = costs.partition_point(|&other| other < cost) as f32 / costs.len().saturating_sub(1).max(1) as f32;
    [(2.0 * rank).min(1.0), (2.0 - 2.0 * rank).min(1.0) * 0.8, 0.0, 0.8]
}
