//! The lines and shapes that the map shows.

use serde_json::{Value, json};

use super::pack::{milli, path, rounded, spread};
use crate::geometry::Shape;
use crate::inputs::Scene;
use crate::{Candidate, Obstacle, Plan, Pose, Verdict};

/// The poses of a plan are drawn at least this far apart, m.
const PLAN_SPACING: f64 = 0.04;
const MOST_VERTICES: usize = 32;
/// Of the chosen trajectory, and of each other one.
const MOST_POSES: [usize; 2] = [48, 24];

fn line<'a>(poses: impl Iterator<Item = &'a Pose>) -> Vec<i64> {
    path(poses.map(|pose| [pose.x, pose.y]))
}

pub(super) fn footprint(shape: &Shape) -> Value {
    json!({"line": path(shape.vertices().iter().map(|&vertex| vertex.into())), "radius": shape.radius()})
}

/// The plan in its own frame, in about `most` points at most.
pub(super) fn plan(plan: &Plan, most: usize) -> Value {
    let length: f64 = plan.poses().windows(2).map(|leg| leg[0].distance(&leg[1])).sum();
    let spacing = PLAN_SPACING.max(length / most as f64);
    let mut poses = plan.poses().to_vec();
    poses.dedup_by(|next, kept| next.distance(kept) < spacing);
    let goal = plan.poses().last();
    json!({"line": line(poses.iter().chain(goal)), "yaw": goal.map(|goal| milli(goal.yaw))})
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
pub(super) fn surroundings(scene: &Scene, most: usize) -> Value {
    let (time, origin) = (scene.input.time, scene.input.plan_origin);
    let distance = |obstacle: &Obstacle| obstacle.least_distance(scene.input.pose.position(), time);
    let mut nearest: Vec<_> = scene.obstacles.iter().collect();
    nearest.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mover = |it: &Obstacle| {
        let vertices = spread(it.shape.vertices(), MOST_VERTICES).map(|vertex| (vertex + it.shift(time)).into());
        json!([path(vertices), milli(it.shape.radius()), milli(it.velocity.x), milli(it.velocity.y)])
    };
    json!({
        "plan_origin": [origin.x, origin.y, origin.yaw],
        "via": path(spread(&scene.via_points, most).copied()),
        "movers": nearest.into_iter().take(most).map(mover).collect::<Vec<_>>(),
        "mover_count": scene.obstacles.len(),
    })
}
