//! The lines and shapes that the map shows.

use serde_json::{Value, json};

use super::pack::{milli, path, rounded, spread};
use crate::geometry::{Point, Pose, Shape, Twist};
use crate::io::inputs::Observation;
use crate::params::fields::{FieldAction, FieldCase, ProtectiveField, ProtectiveFields};
use crate::planner::{Candidate, Verdict};
use crate::route::Plan;
use crate::world::Obstacle;

/// A plan is drawn about this exactly, unless that takes too many points, m.
const PLAN_TOLERANCE: f64 = 0.005;
/// A moving obstacle's predictions are drawn for so many seconds ahead.
const PREDICTED_AHEAD: [f64; 2] = [1.0, 2.0];
const MOST_VERTICES: usize = 32;
/// Of the chosen trajectory, and of each other one.
const MOST_POSES: [usize; 2] = [48, 24];

fn line<'a>(poses: impl Iterator<Item = &'a Pose>) -> Vec<i64> {
    path(poses.map(|pose| [pose.x, pose.y]))
}

pub(super) fn footprint(shape: &Shape) -> Value {
    json!({"line": path(shape.vertices().iter().map(|&vertex| vertex.into())), "radius": shape.radius()})
}

/// The outlines of the protective fields that the page can draw, each with its field.
fn field_cases(fields: &ProtectiveFields) -> impl Iterator<Item = (&ProtectiveField, &FieldCase)> {
    fields.0.iter().flat_map(|field| field.cases.iter().map(move |case| (field, case))).take(u32::BITS as usize)
}

pub(super) fn fields(fields: &ProtectiveFields, body: &Shape) -> Value {
    let draw = |(field, case): (&ProtectiveField, &FieldCase)| {
        let mut outline = footprint(case.outline.as_ref().unwrap_or(body));
        outline["stops"] = (field.action == FieldAction::Stop).into();
        outline
    };
    field_cases(fields).map(draw).collect()
}

/// A bit for each of the [`fields`] that `command` selects.
pub(super) fn selected_fields(fields: &ProtectiveFields, command: Twist) -> u32 {
    let is_selected =
        |(field, case): (&ProtectiveField, _)| field.selected(command).iter().any(|it| std::ptr::eq(it, case));
    field_cases(fields)
        .enumerate()
        .filter(|&(_, (field, case))| is_selected((field, case)))
        .map(|(bit, _)| 1 << bit)
        .sum()
}

/// The plan in its own frame, in at most `most` points.
pub(super) fn plan(plan: &Plan, most: usize) -> Value {
    let mut tolerance = PLAN_TOLERANCE;
    loop {
        let bends = bends(plan.poses(), tolerance);
        if bends.len() <= most.max(2) {
            return json!({"line": line(bends.iter()), "yaw": bends.last().map(|goal| milli(goal.yaw))});
        }
        tolerance *= 2.0;
    }
}

/// The ends of `poses`, and each pose after which they leave a straight line, or turn back, by over `tolerance`.
fn bends(poses: &[Pose], tolerance: f64) -> Vec<Pose> {
    let Some(mut anchor) = poses.first().copied() else { return Vec::new() };
    let (mut bends, mut direction, mut reach) = (vec![anchor], None::<Point>, 0.0);
    for leg in poses.windows(2) {
        let offset = |anchor: Pose| leg[1].position() - anchor.position();
        let strays =
            |ahead: Point| ahead.perp(&offset(anchor)).abs() > tolerance || offset(anchor).norm() < reach - tolerance;
        if direction.is_some_and(strays) {
            (anchor, direction, reach) = (leg[0], None, 0.0);
            bends.push(anchor);
        }
        direction = direction.or_else(|| offset(anchor).try_normalize(tolerance));
        reach = offset(anchor).norm().max(reach);
    }
    bends.extend(poses.last());
    bends
}

/// The chosen candidate, and an even spread of `most` of the others. All are counted.
pub(super) fn candidates(all: &[Candidate], most: usize) -> Value {
    let (chosen, others): (Vec<_>, Vec<_>) = all.iter().partition(|candidate| candidate.verdict == Verdict::Chosen);
    let chosen = chosen.first().map(|chosen| {
        let poses = || spread(&chosen.poses, MOST_POSES[0]);
        let yaws: Vec<_> = poses().map(|pose| milli(pose.yaw)).collect();
        json!({"line": line(poses()), "yaws": yaws, "cost": rounded(chosen.cost).to_string()})
    });
    let is_valid = |candidate: &Candidate| candidate.verdict == Verdict::Valid;
    let other = |it: &&Candidate| {
        json!([u8::from(is_valid(it)), rounded(it.cost).to_string(), line(spread(&it.poses, MOST_POSES[1]))])
    };
    let valid = others.iter().filter(|candidate| is_valid(candidate)).count();
    json!({
        "chosen": chosen,
        "others": spread(&others, most).map(other).collect::<Vec<_>>(),
        "valid": valid,
        "rejected": others.len() - valid,
    })
}

/// Where the plan's frame lies, and at most `most` each of the via-points and of the moving obstacles, nearest first.
pub(super) fn surroundings(scene: &Observation, most: usize) -> Value {
    let (time, origin) = (scene.input.time, scene.input.plan_origin);
    let distance = |obstacle: &Obstacle| obstacle.least_distance(scene.input.pose.position(), time);
    let mut nearest: Vec<_> = scene.obstacles.iter().collect();
    nearest.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let obstacle = |it: &Obstacle| {
        let vertices = spread(it.shape.vertices(), MOST_VERTICES).map(|vertex| (vertex + it.shift(time)).into());
        let predictions = PREDICTED_AHEAD.map(|ahead| it.predicted_circle(time + ahead));
        json!({
            "line": path(vertices),
            "radius": milli(it.shape.radius()),
            "velocity": [milli(it.velocity.x), milli(it.velocity.y)],
            "track": it.track.map(|(id, deviation)| (id, milli(deviation), milli(time - it.time))),
            "predictions": predictions.map(|(centre, radius)| [centre.x, centre.y, radius].map(milli)),
        })
    };
    json!({
        "plan_origin": [origin.x, origin.y, origin.yaw],
        "via": path(spread(&scene.via_points, most).copied()),
        "movers": nearest.into_iter().take(most).map(obstacle).collect::<Vec<_>>(),
        "mover_count": scene.obstacles.len(),
    })
}
