//! The robot's true outline where the local costmap gives none, and TEB's model against it.

use std::f64::consts::TAU;

use super::assignments::OUTLINE;
use super::draft::Draft;
use crate::error::InputError;
use crate::geometry::{Point, Shape};
use crate::io::param_files::note::Topic;
use crate::io::param_files::peers::Peer;
use crate::io::param_files::setting::Section;
use crate::params::kind::Typed;
use crate::params::{FootprintModel, Params, PlannerKind, Teb};
use crate::robot::Body;

/// A model that falls short of the outline by less than this is taken to fit, m.
const SLACK: f64 = 0.005;
/// Unasked, a robot keeps no more than this share of its size from obstacles.
const OBSTACLE_DISTANCE_SHARE: f64 = 1.0 / 3.0;

/// Finds the outline, and warns where it is a guess or TEB's model is smaller.
pub(super) fn settle_outline(draft: &mut Draft) -> Result<(), InputError> {
    if !draft.has_outline() {
        take_global_outline(draft)?;
    }
    if draft.has_outline() {
        scale_obstacle_distance(draft);
        compare_model(draft);
    } else if let Some(origin) = take_model(&mut draft.params).map_err(|cause| draft.refuse(cause))? {
        let text = format!("neither it nor robot_radius is given, so the guard takes the robot to be {origin}");
        draft.note(Topic::Unsafe, "footprint", text + "; give the true outline");
    } else if draft.has_file() {
        let radius = draft.params.robot.robot_radius;
        let text = format!("neither it nor robot_radius is given, so the guard takes a radius of {radius} m");
        draft.note(Topic::Unsafe, "footprint", text + "; give the true outline");
    }
    Ok(())
}

/// The default `min_obstacle_dist` would send a very small robot far round everything. A file that was written for
/// teb_local_planner keeps that planner's default.
fn scale_obstacle_distance(draft: &mut Draft) {
    let name = "min_obstacle_dist";
    if draft.given.contains_key(name) || draft.view.peer == Peer::Teb {
        return;
    }
    let most = (OBSTACLE_DISTANCE_SHARE * Body::new(&draft.params).size * 1e3).round() / 1e3;
    if most < draft.params.teb.min_obstacle_dist {
        draft.params.teb.min_obstacle_dist = most;
        draft.note(Topic::Translated, name, format!("not given; takes {most}, a third of the robot's size"));
    }
}

fn take_global_outline(draft: &mut Draft) -> Result<(), InputError> {
    for name in &OUTLINE[..2] {
        let Some(setting) = draft.view.other(Section::GlobalCostmap, name) else { continue };
        draft.params.store(name, &setting.value).map_err(|cause| setting.refuse(cause))?;
        draft.given.insert(name, setting);
        draft.notes.push(setting.note(Topic::Assumed, "taken, since the local costmap gives no outline"));
    }
    Ok(())
}

/// Makes TEB's model the outline, and describes it. A point or a line stands for a body by `min_obstacle_dist`.
fn take_model(params: &mut Params) -> Result<Option<String>, String> {
    let teb = params.teb.clone();
    let keeps = teb.min_obstacle_dist;
    let (name, value, origin) = match teb.footprint_model_type {
        FootprintModel::Footprint => return Ok(None),
        FootprintModel::Polygon if teb.footprint_model_vertices.is_empty() => return Ok(None),
        FootprintModel::Point if keeps < params.robot.robot_radius => return Ok(None),
        FootprintModel::Point => ("robot_radius", keeps.into(), format!("a disc of min_obstacle_dist, {keeps} m")),
        FootprintModel::Circular => {
            let radius = teb.footprint_model_radius;
            ("robot_radius", radius.into(), format!("footprint_model's disc of {radius} m"))
        }
        FootprintModel::Line => {
            let origin = format!("footprint_model's line, grown by min_obstacle_dist, {keeps} m");
            ("footprint", hull(&model(&teb), keeps).to_value(), origin)
        }
        FootprintModel::TwoCircles => {
            ("footprint", hull(&model(&teb), 0.0).to_value(), "the hull of footprint_model's two circles".into())
        }
        FootprintModel::Polygon => {
            ("footprint", teb.footprint_model_vertices.to_value(), "footprint_model's polygon".into())
        }
    };
    params.store(name, &value).map_err(|cause| format!("the outline from footprint_model: {cause}"))?;
    Ok(Some(origin))
}

/// The parts of TEB's model: none where it is the true outline.
fn model(teb: &Teb) -> Vec<Shape> {
    let on_axis = |x: f64, radius| Shape::new(vec![Point::new(x, 0.0)], radius);
    match teb.footprint_model_type {
        FootprintModel::Point => vec![Shape::circle(0.0)],
        FootprintModel::Circular => vec![Shape::circle(teb.footprint_model_radius)],
        FootprintModel::Line => {
            vec![Shape::new(vec![teb.footprint_model_line_start, teb.footprint_model_line_end], 0.0)]
        }
        FootprintModel::TwoCircles => vec![
            on_axis(teb.footprint_model_front_offset, teb.footprint_model_front_radius),
            on_axis(-teb.footprint_model_rear_offset, teb.footprint_model_rear_radius),
        ],
        FootprintModel::Polygon if !teb.footprint_model_vertices.is_empty() => {
            vec![Shape::new(teb.footprint_model_vertices.clone(), 0.0)]
        }
        FootprintModel::Polygon | FootprintModel::Footprint => Vec::new(),
    }
}

/// Unit vectors all round.
fn directions() -> impl Iterator<Item = Point> + Clone {
    (0..16).map(|step| f64::from(step) * TAU / 16.0).map(|angle| Point::new(angle.cos(), angle.sin()))
}

/// A convex polygon whose sides touch `parts`, grown by `margin`, with corners to a tenth of a millimetre.
fn hull(parts: &[Shape], margin: f64) -> Vec<Point> {
    let reach = |along: Point| {
        let of_corners =
            parts.iter().flat_map(|part| part.vertices().iter().map(move |v| v.dot(&along) + part.radius()));
        of_corners.fold(f64::MIN, f64::max) + margin
    };
    let corner = |(a, b): (Point, Point)| {
        let (to_a, to_b) = (reach(a), reach(b));
        let corner = Point::new(to_a * b.y - to_b * a.y, to_b * a.x - to_a * b.x) / a.perp(&b);
        corner.map(|coordinate| (coordinate * 1e4).round() / 1e4)
    };
    directions().zip(directions().cycle().skip(1)).map(corner).collect()
}

fn compare_model(draft: &mut Draft) {
    let (robot, teb) = (&draft.params.robot, &draft.params.teb);
    let parts = model(teb);
    if robot.planner != PlannerKind::Teb || parts.is_empty() {
        return;
    }
    let is_round = robot.footprint.is_empty();
    let rim =
        if is_round { directions().map(|unit| unit * robot.robot_radius).collect() } else { robot.footprint.clone() };
    let outside = |point: &Point| parts.iter().map(|part| part.distance(*point)).fold(f64::MAX, f64::min);
    let is_bodiless = matches!(teb.footprint_model_type, FootprintModel::Point | FootprintModel::Line);
    let (allowed, grown) = if is_bodiless { (teb.min_obstacle_dist, ", with min_obstacle_dist,") } else { (0.0, "") };
    let shortfall = rim.iter().map(outside).fold(0.0, f64::max) - allowed;
    if shortfall > SLACK {
        let truth = if is_round { format!("robot_radius of {} m", robot.robot_radius) } else { "footprint".into() };
        let text = format!(
            "TEB's footprint{grown} is {shortfall:.2} m smaller than the costmap's {truth}, so the robot passes closer \
             than min_obstacle_dist says; the guard keeps to the costmap's. Set footprint_model.type to footprint"
        );
        draft.note(Topic::Unsafe, "footprint_model", text);
    }
}
