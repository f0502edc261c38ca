//! The cell, the moving obstacle or the place that a cycle slowed or stopped for.
//!
//! The route says where its own cause lies. The guard says only of what kind it was, so for the guard this sweeps the
//! footprint along the motion that was refused, and takes the first of that kind that it meets, or else the nearest.

use serde_json::{Value, json};

use super::cycle::Cycle;
use crate::behaviour::Hazard;
use crate::behaviour::ReasonKind;
use crate::geometry::{Point, Pose, Shape, Twist};
use crate::io::inputs::Observation;
use crate::params::Robot;
use crate::planner::{Candidate, Verdict};
use crate::world::{Costmap, Obstacle};

/// The footprint is placed at this many poses along a recorded command, and at no more along a trajectory or a plan.
const POSES: usize = 24;
/// What stays farther than this from the swept footprint is not blamed, m.
const FARTHEST: f64 = 0.3;
/// A blocked plan is searched this far beyond its point nearest to the robot, m.
const PLAN_AHEAD: f64 = 3.0;
/// The guard allows for more lag than the parameters state, so the sweep lasts this much longer than the stop, s.
const SLACK: f64 = 0.3;

/// Poses, each with the seconds until the robot would be there.
type Sweep = Vec<(f64, Pose)>;

/// A thing that is in the way.
#[derive(Clone, Copy)]
struct Suspect {
    centre: Point,
    radius: f64,
    is_moving: bool,
    /// From the footprint, down to 0 in contact.
    gap: f64,
}

pub(super) fn cause(cycle: &Cycle, candidates: &[Candidate], robot: &Robot) -> Option<Value> {
    let scene = cycle.scene?;
    let is_overruled = cycle.recorded.is_some_and(|recorded| recorded.objection.is_some());
    if let Some(named) = cycle.cause.filter(|_| !is_overruled).and_then(|place| named(cycle, scene, place)) {
        return Some(named);
    }
    let (hazard, poses) = refused_motion(cycle, scene, candidates, robot)?;
    let (body, is_wanted) = (robot.shape(), |kind| hazard.is_none_or(|hazard| hazard == kind));
    let nearest = |&(time, pose): &(f64, Pose)| {
        let cell = is_wanted(Hazard::Obstacle).then(|| nearest_cell(&scene.costmap, &pose, &body, robot)).flatten();
        let moving = is_wanted(Hazard::MovingObstacle).then(|| nearest_moving(scene, time, &pose, &body)).flatten();
        closest(cell.into_iter().chain(moving))
    };
    let suspect = closest(poses.iter().filter_map(nearest)).filter(|it| it.is_moving || it.gap < FARTHEST)?;
    Some(json!({"at": [suspect.centre.x, suspect.centre.y], "radius": suspect.radius, "moving": suspect.is_moving}))
}

/// What the route means by `place`, if the cycle's reason is one of the route's.
fn named(cycle: &Cycle, scene: &Observation, place: Point) -> Option<Value> {
    match cycle.decision.reason.0 {
        ReasonKind::GivingWay | ReasonKind::SlowedNearPeople => {
            let now = scene.input.time;
            let gap =
                |it: &Obstacle| [it.bounding_circle().0, it.predicted_circle(now).0].map(|at| (at - place).norm());
            let gap = |it: &Obstacle| gap(it).into_iter().fold(f64::MAX, f64::min);
            let (centre, radius) =
                scene.obstacles.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?.predicted_circle(now);
            Some(json!({"at": [centre.x, centre.y], "radius": radius, "moving": true}))
        }
        ReasonKind::SlowedByField
        | ReasonKind::SlowedNearObstacles
        | ReasonKind::SlowedByUnseen
        | ReasonKind::SlowedByRule(_)
        | ReasonKind::ApproachingBlockage => Some(json!({"at": [place.x, place.y], "radius": 0.0, "place": true})),
        _ => None,
    }
}

/// The kind of thing to look for, if it is known, and where.
fn refused_motion(
    cycle: &Cycle,
    scene: &Observation,
    candidates: &[Candidate],
    robot: &Robot,
) -> Option<(Option<Hazard>, Sweep)> {
    if let Some(recorded) = cycle.recorded.filter(|recorded| recorded.objection.is_some()) {
        let Twist { vx, vy, wz } = recorded.command;
        let wz = if robot.cmd_angle_instead_rotvel { vx * wz.tan() / robot.wheelbase } else { wz };
        return Some((recorded.objection, stop(cycle, Twist::new(vx, vy, wz), robot)));
    }
    let ours = || {
        let mut poses = stop(cycle, cycle.decision.velocity, robot);
        let chosen = candidates.iter().filter(|candidate| candidate.verdict == Verdict::Chosen);
        let reach = poses[POSES].1.distance(&cycle.pose) + FARTHEST;
        let near = chosen.flat_map(|it| &it.poses).take_while(|pose| pose.distance(&cycle.pose) < reach);
        poses.extend(near.take(POSES).map(|pose| (SLACK, *pose)));
        poses
    };
    match cycle.decision.reason.0 {
        ReasonKind::GuardBraking(hazard) => Some((Some(hazard), ours())),
        ReasonKind::SlowedByGuard | ReasonKind::NoTrajectory => Some((None, ours())),
        ReasonKind::Swerving => Some((Some(Hazard::MovingObstacle), ours())),
        ReasonKind::InContact | ReasonKind::Escaping => Some((None, vec![(0.0, cycle.pose)])),
        ReasonKind::Blocked(_) | ReasonKind::GaveUpBlocked(_) => {
            let blockage = cycle.cause.map(|place| (0.0, Pose::at(place, cycle.pose.yaw)));
            Some((Some(Hazard::Obstacle), blockage.into_iter().chain(plan_ahead(cycle, scene)?).collect()))
        }
        _ => None,
    }
}

/// The arc that the robot would cover before it stood, from the faster of its velocity and `command`.
fn stop(cycle: &Cycle, command: Twist, robot: &Robot) -> Sweep {
    let twist = if cycle.velocity.speed() > command.speed() { cycle.velocity } else { command };
    let duration = SLACK + robot.command_delay + twist.speed() / (2.0 * robot.deceleration()[0]);
    let times = (0..=POSES).map(|step| duration * step as f64 / POSES as f64);
    times.map(|time| (time, cycle.pose.advanced(twist, time))).collect()
}

fn plan_ahead(cycle: &Cycle, scene: &Observation) -> Option<Sweep> {
    let (poses, origin) = (cycle.plan?.poses(), scene.input.plan_origin);
    let robot = origin.inverse().compose(&cycle.pose);
    let nearest = (0..poses.len()).min_by(|&a, &b| poses[a].distance(&robot).total_cmp(&poses[b].distance(&robot)))?;
    let (step, mut line) = (PLAN_AHEAD / POSES as f64, vec![poses[nearest]]);
    for next in &poses[nearest..] {
        while let Some(last) = line.last().filter(|last| line.len() <= POSES && last.distance(next) >= step) {
            let along = (next.position() - last.position()).normalize();
            line.push(Pose::at(last.position() + step * along, along.y.atan2(along.x)));
        }
    }
    Some(line.iter().map(|pose| (0.0, origin.compose(pose))).collect())
}

/// Of equally near ones, the first.
fn closest(suspects: impl Iterator<Item = Suspect>) -> Option<Suspect> {
    suspects.min_by(|a, b| a.gap.total_cmp(&b.gap))
}

fn nearest_cell(grid: &Costmap, pose: &Pose, body: &Shape, robot: &Robot) -> Option<Suspect> {
    let (corner, frame, side) = (grid.origin.frame(), pose.frame(), grid.resolution);
    let (middle, reach) = (corner.to_local(pose.position()) / side, (body.outer_radius() + FARTHEST) / side);
    let span = |middle: f64, cells: usize| (middle - reach) as usize..((middle + reach + 1.0) as usize).min(cells);
    let cells = span(middle.y, grid.height).flat_map(|row| span(middle.x, grid.width).map(move |column| (column, row)));
    let is_blocking = |cell: i8| cell >= Costmap::LETHAL || (cell < 0 && robot.unknown_is_obstacle);
    let suspects =
        cells.filter(|(column, row)| is_blocking(grid.cells[row * grid.width + column])).map(|(column, row)| {
            let centre = corner.to_world(Point::new(column as f64 + 0.5, row as f64 + 0.5) * side);
            Suspect { centre, radius: side / 2.0, is_moving: false, gap: body.distance(frame.to_local(centre)) }
        });
    closest(suspects).map(|cell| Suspect { gap: (cell.gap - cell.radius).max(0.0), ..cell })
}

/// It is judged where it will be after `ahead` seconds, and marked where it is.
fn nearest_moving(scene: &Observation, ahead: f64, pose: &Pose, body: &Shape) -> Option<Suspect> {
    let now = scene.input.time;
    closest(scene.obstacles.iter().map(|obstacle| {
        let ((centre, radius), (predicted, room)) =
            (obstacle.predicted_circle(now), obstacle.predicted_circle(now + ahead));
        let gap = body.distance(pose.frame().to_local(predicted)) - room;
        Suspect { centre, radius, is_moving: true, gap: gap.max(0.0) }
    }))
}
