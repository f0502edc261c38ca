//! The known part of the map with its coordinates, for a user who has to choose a start or a goal.

use std::path::Path;

use super::canvas::{Canvas, Colour, GOAL, START};
use super::{file, legend, terrain};
use crate::error::InputError;
use crate::geometry::Point;
use crate::tools::sim::contact::{Outline, Rect};
use crate::tools::sim::course::Course;

const OFFER: Colour = [234, 88, 12, 255];
const RULE: Colour = [100, 116, 139, 70];
/// The radius of a mark, and the greatest distance between two rules, in pixels.
const MARK: f64 = 9.0;
const RULE_SPACING: f64 = 200.0;

/// Draws the map of `course` with a start in blue, a goal in green and an offer in orange, if there are such.
pub(crate) fn save_survey(course: &Course, marks: [Option<Point>; 3], path: &Path) -> Result<(), InputError> {
    let extent = course.map.known_extent();
    // An end that is far off is left out, or the map would shrink to nothing.
    let near = marks.into_iter().flatten().filter(|&end| extent.distance(end) < extent.size().max());
    let view = Rect::around(near.chain(extent.corners()));
    file::save(view.grown(0.04 * view.size().max()), path, |canvas| {
        terrain::draw(canvas, course);
        canvas.outline(&Outline::new(course.map.corners(), 0.0), terrain::WALL, 0);
        draw_rules(canvas);
        for (point, colour) in
            marks.into_iter().zip([START, GOAL, OFFER]).filter_map(|(mark, colour)| Some((mark?, colour)))
        {
            canvas.outline(&Outline::new([point], MARK / canvas.scale), colour, 170);
        }
        legend::draw(canvas, None);
    })
}

/// Lines at round values of x and y, each with its value.
fn draw_rules(canvas: &mut Canvas) {
    let (Rect { low, high }, scale) = (canvas.view, canvas.scale);
    let spacing = legend::round_length(RULE_SPACING / scale);
    for axis in 0..2 {
        for step in (low[axis] / spacing).ceil() as i64..=(high[axis] / spacing).floor() as i64 {
            let (mut from, mut to, value) = (low, high, step as f64 * spacing);
            (from[axis], to[axis]) = (value, value);
            canvas.line([from, to], 1.0, RULE);
            legend::write(canvas, &(value as f32).to_string(), from.add_scalar(5.0 / scale));
        }
    }
}
