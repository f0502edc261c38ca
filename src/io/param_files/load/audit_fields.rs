//! Protective fields that contradict the robot's outline or its limits.

use std::f64::consts::PI;

use super::draft::Draft;
use crate::geometry::{Point, Shape, Twist};
use crate::io::param_files::note::{Note, Topic};
use crate::params::fields::{FieldAction, FieldCase, ProtectiveField};
use crate::params::{Params, Robot};

/// A field that falls short by less than this is taken to fit, m.
const SLACK: f64 = 0.005;

pub(super) fn audit_fields(draft: &mut Draft) {
    let (params, body) = (&draft.params, draft.params.robot.shape());
    for field in &params.fields.0 {
        let mut warn = |topic, case: &str, text: String| {
            let key = format!("collision_monitor.{}.{case}", field.name);
            draft.notes.push(Note::new(topic, key.trim_end_matches('.').escape_debug().to_string(), text));
        };
        let commands = telling_commands(field, &params.robot);
        if let Some(&Twist { vx, vy, wz }) = commands.iter().find(|&&command| field.case_for(command).is_none()) {
            let sideways = if vy == 0.0 { String::new() } else { format!(", {vy:.2} m/s sideways") };
            let text = format!(
                "no velocity polygon covers {vx:.2} m/s{sideways} and {wz:.2} rad/s, which the robot's limits allow. \
                 There the monitor keeps whichever it had, so the robot keeps all of them clear"
            );
            warn(Topic::Unsafe, "", text);
        }
        for case in field.cases.iter().filter(|_| field.action == FieldAction::Stop) {
            let Some(outline) = &case.outline else { continue };
            let selects = |command: &&Twist| field.case_for(**command).is_some_and(|it| std::ptr::eq(it, case));
            if lies_within(outline, &body) {
                let text = "lies within the robot's padded outline, so it stops the robot only when something touches";
                warn(Topic::Advice, &case.name, text.into());
            } else if let Some(text) = too_short(params, case, &body, commands.iter().filter(selects)) {
                warn(Topic::Unsafe, &case.name, text);
            }
        }
    }
}

/// Commands within the robot's limits: one in each cell that the field's ranges cut them into, and on each border.
fn telling_commands(field: &ProtectiveField, robot: &Robot) -> Vec<Twist> {
    let ranges = || field.cases.iter().map(|case| case.velocities);
    let turns = probes(ranges().flat_map(|range| range.theta), -robot.max_vel_theta, robot.max_vel_theta);
    let signed = ranges().flat_map(|range| range.linear).flat_map(|bound| [bound, -bound]);
    let speeds = probes(signed, -robot.max_vel_x_backwards, robot.max_vel_x);
    let mut linear: Vec<Point> = speeds.iter().map(|&vx| Point::new(vx, 0.0)).collect();
    if robot.max_vel_y > 0.0 {
        let bearings = ranges().filter_map(|range| range.direction).flatten().chain([-PI / 2.0, PI / 2.0]);
        let top = robot.max_vel_x.max(robot.max_vel_y);
        let speeds = probes(ranges().flat_map(|range| range.linear), 0.0, top);
        // Users round π, and that leaves no gap that matters.
        for bearing in
            probes(bearings, -PI, PI).into_iter().filter(|bearing| (0.01..PI - 0.01).contains(&bearing.abs()))
        {
            let velocities = speeds.iter().map(|speed| Point::new(bearing.cos(), bearing.sin()) * (speed * 0.999_999));
            let forwards = -robot.max_vel_x_backwards..=robot.max_vel_x;
            linear.extend(velocities.filter(|it| forwards.contains(&it.x) && it.y.abs() <= robot.max_vel_y));
        }
    }
    let can_turn = |it: &Twist| it.wz.abs() * robot.min_turning_radius <= it.speed();
    turns.iter().flat_map(|&wz| linear.iter().map(move |it| Twist::new(it.x, it.y, wz))).filter(can_turn).collect()
}

/// Zero, the ends, the `bounds` between them and the middle of each two, the smallest first.
fn probes(bounds: impl Iterator<Item = f64>, least: f64, most: f64) -> Vec<f64> {
    let mut all: Vec<f64> = bounds.filter(|bound| (least..most).contains(bound)).chain([least, 0.0, most]).collect();
    all.sort_by(f64::total_cmp);
    all.dedup();
    all.extend(all.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect::<Vec<_>>());
    all.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    all
}

fn lies_within(outline: &Shape, body: &Shape) -> bool {
    let points = outline.edges().flat_map(|(from, to)| [from, from.lerp(&to, 0.5)]);
    points.into_iter().all(|point| body.distance(point) + outline.radius() <= SLACK)
}

/// How far `outline` reaches beyond `body` in the direction of `command`.
fn lead(outline: &Shape, body: &Shape, command: Twist) -> f64 {
    let along = Point::new(command.vx, command.vy) / command.speed();
    let front =
        |shape: &Shape| shape.vertices().iter().map(|it| it.dot(&along)).fold(f64::MIN, f64::max) + shape.radius();
    front(outline) - front(body)
}

/// Tells of the command, if there is one, from which the robot overruns a stop field by the most.
fn too_short<'a>(
    params: &Params,
    case: &FieldCase,
    body: &Shape,
    commands: impl Iterator<Item = &'a Twist>,
) -> Option<String> {
    let (robot, outline) = (&params.robot, case.outline.as_ref()?);
    let reaction = robot.command_delay + robot.response_time + 1.0 / robot.controller_frequency;
    let overruns = commands.filter(|command| command.speed() > 0.0).filter_map(|&command| {
        // A field that is all on one side, such as a bumper's, is not meant for the other directions.
        let has = Some(lead(outline, body, command)).filter(|&has| has > SLACK)?;
        let speed = speed_on_entry(params, body, command, has);
        let braking = robot.deceleration()[usize::from(command.vy.abs() > command.vx.abs())];
        Some((speed * reaction + speed * speed / (2.0 * braking), has, speed, command))
    });
    let (needs, has, speed, command) = overruns.max_by(|a, b| (a.0 - a.1).total_cmp(&(b.0 - b.1)))?;
    let way = match command {
        Twist { vx, vy, .. } if vy.abs() > vx.abs() => "beside",
        Twist { vx: ..0.0, .. } => "behind",
        _ => "ahead of",
    };
    (needs > has + SLACK).then(|| {
        format!(
            "is shorter than the stopping distance: it reaches {has:.2} m {way} the robot, which takes {needs:.2} m to \
             stop from {speed:.2} m/s. It will not stop the robot short of someone who steps in; lengthen it, or lower \
             the speed"
        )
    })
}

/// The speed that the other fields leave of `command` when an obstacle is `distance` from the robot.
fn speed_on_entry(params: &Params, body: &Shape, command: Twist, distance: f64) -> f64 {
    let speeds = params.fields.selected(command, body).map(|(field, outline)| {
        let beyond = distance - lead(outline, body, command);
        match field.action {
            FieldAction::Slowdown { ratio } if beyond < 0.0 => command.speed() * ratio,
            FieldAction::Limit { linear, .. } if beyond < 0.0 => linear,
            FieldAction::Approach { time } if time > 0.0 => beyond.max(0.0) / time,
            _ => f64::MAX,
        }
    });
    speeds.fold(command.speed(), f64::min)
}
