//! The messages that say what the controller did.

use super::Time;
use super::msg::{Colour, CostTerm, Header, Marker, MarkerArray, ObstacleArray, Path, Status};
use crate::controller::{Controller, Decision};
use crate::geometry::Point;
use crate::params::fields::FieldAction;
use crate::planner::{Candidate, Verdict};
use crate::world::Obstacle;

const CHOSEN: Colour = [0.1, 0.45, 1.0, 1.0];
const REJECTED: Colour = [0.5, 0.5, 0.5, 0.3];
const TRACKED: Colour = [1.0, 0.45, 0.0, 1.0];
const PUBLISHED: Colour = [0.7, 0.2, 0.9, 1.0];
const STOP_FIELD: Colour = [0.9, 0.1, 0.1, 0.9];
const OTHER_FIELD: Colour = [1.0, 0.7, 0.0, 0.9];
/// Predictions are drawn for these times ahead, s.
const PREDICTED: [f64; 2] = [1.0, 2.0];
/// The sides of a circle as it is drawn.
const SIDES: u32 = 24;

/// The chosen trajectory; empty if there is none. `header` has the cycle's time and the costmap's frame.
pub(crate) fn local_plan(header: &Header, controller: &Controller) -> Path {
    Path::new(header.stamp, &header.frame_id, &controller.trajectory())
}

/// The status of a cycle that took `cycle_time` seconds to compute. Its reason ends with the count of tracks.
pub(crate) fn status(header: &Header, decision: &Decision, controller: &Controller, cycle_time: f64) -> Status {
    let reason = match controller.obstacles().iter().filter(|obstacle| obstacle.track.is_some()).count() {
        0 => decision.reason.to_string(),
        1 => format!("{} (tracking 1 moving obstacle)", decision.reason),
        count => format!("{} (tracking {count} moving obstacles)", decision.reason),
    };
    Status {
        header: header.clone(),
        state: decision.state.name().into(),
        reason,
        planner: controller.params().robot.planner.word().into(),
        command: decision.command.into(),
        costs: controller.costs().into_iter().map(|(name, cost)| CostTerm { name: name.into(), cost }).collect(),
        clearance: decision.clearance.unwrap_or(f64::NAN),
        distance_to_goal: decision.distance_to_goal,
        cycle_time,
    }
}

/// The [`markers`] of a cycle's candidates, and then the protective fields that its command selects.
///
/// Those move with the base frame, in the namespace `fields`: red for a stop field, and amber for the others.
pub(crate) fn cycle_markers(header: &Header, decision: &Decision, controller: &Controller) -> MarkerArray {
    let (params, mut all) = (controller.params(), markers(header, &controller.candidates()));
    for (id, (field, outline)) in (0..).zip(params.fields.selected(decision.command, &params.robot.shape())) {
        let corners = match outline.vertices() {
            [centre] => circle(*centre, outline.radius()),
            corners => corners.iter().chain(&corners[..1]).copied().collect(),
        };
        all.markers.push(Marker {
            header: Header::new(Time::ZERO, &params.costmap.robot_base_frame),
            ns: "fields".into(),
            id,
            kind: Marker::LINE_STRIP,
            action: Marker::ADD,
            scale: [0.015, 0.0, 0.0],
            color: if field.action == FieldAction::Stop { STOP_FIELD } else { OTHER_FIELD },
            frame_locked: true,
            points: corners.iter().map(|corner| [corner.x, corner.y, 0.02]).collect(),
            ..Marker::default()
        });
    }
    all
}

fn circle(centre: Point, radius: f64) -> Vec<Point> {
    let angles = (0..=SIDES).map(|side| std::f64::consts::TAU * f64::from(side) / f64::from(SIDES));
    angles.map(|angle| centre + Point::new(angle.cos(), angle.sin()) * radius).collect()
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

/// A marker that removes the old ones, then lines for each obstacle that moves, where it is at the header's stamp.
///
/// The namespaces are `tracked` (orange) and `published` (purple) for a circle round each, and `predicted` for its way
/// and its growing circles.
pub(crate) fn obstacle_markers(header: &Header, obstacles: &[Obstacle]) -> MarkerArray {
    let now = header.stamp.seconds();
    let mut markers = vec![Marker { header: header.clone(), action: Marker::DELETE_ALL, ..Marker::default() }];
    for obstacle in obstacles.iter().filter(|obstacle| !obstacle.stands()) {
        let (name, [red, green, blue, _]) =
            if obstacle.track.is_some() { ("tracked", TRACKED) } else { ("published", PUBLISHED) };
        let mut draw = |ns: &str, opacity: f32, points: Vec<Point>| {
            markers.push(Marker {
                header: header.clone(),
                ns: ns.into(),
                id: markers.len() as i32,
                kind: Marker::LINE_STRIP,
                action: Marker::ADD,
                scale: [0.02, 0.0, 0.0],
                color: [red, green, blue, opacity],
                points: points.iter().map(|point| [point.x, point.y, 0.02]).collect(),
                ..Marker::default()
            });
        };
        let circle = |ahead: f64| {
            let (centre, radius) = obstacle.predicted_circle(now + ahead);
            circle(centre, radius)
        };
        draw(name, 1.0, circle(0.0));
        draw("predicted", 0.8, [0.0, PREDICTED[1]].map(|ahead| obstacle.predicted_circle(now + ahead).0).into());
        PREDICTED.into_iter().for_each(|ahead| draw("predicted", 0.35, circle(ahead)));
    }
    MarkerArray { markers }
}

/// The colour of `cost` by its rank among the sorted `costs`, which one very dear candidate cannot flatten.
fn cost_colour(cost: f64, costs: &[f64]) -> Colour {
    let rank = costs.partition_point(|&other| other < cost) as f32 / costs.len().saturating_sub(1).max(1) as f32;
    [(2.0 * rank).min(1.0), (2.0 - 2.0 * rank).min(1.0) * 0.8, 0.0, 0.8]
}

/// The obstacles that the tracker has found.
pub(crate) fn tracks(header: &Header, controller: &Controller) -> ObstacleArray {
    let tracked: Vec<_> = controller.obstacles().iter().filter(|obstacle| obstacle.track.is_some()).cloned().collect();
    ObstacleArray::new(header.stamp, &header.frame_id, &tracked)
}
