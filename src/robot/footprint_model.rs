//! The footprint models.

use crate::geometry::{Disc, Discs, Point, Shape};
use crate::params::{FootprintModel, Teb};

/// The discs of the model that the parameters ask for, or `None` for the true footprint.
pub(super) fn discs(params: &Teb) -> Option<Discs> {
    let disc = |x: f64, radius: f64| Disc { centre: Point::new(x, 0.0), radius };
    Some(match params.footprint_model_type {
        FootprintModel::Footprint => return None,
        FootprintModel::Polygon if params.footprint_model_vertices.is_empty() => return None,
        FootprintModel::Polygon => Discs::inside(&Shape::new(params.footprint_model_vertices.clone(), 0.0)),
        FootprintModel::Point => Discs::new(vec![disc(0.0, 0.0)]),
        FootprintModel::Circular => Discs::new(vec![disc(0.0, params.footprint_model_radius)]),
        FootprintModel::TwoCircles => Discs::new(vec![
            disc(params.footprint_model_front_offset, params.footprint_model_front_radius),
            disc(-params.footprint_model_rear_offset, params.footprint_model_rear_radius),
        ]),
        FootprintModel::Line => {
            let (start, end) = (params.footprint_model_line_start, params.footprint_model_line_end);
            let gaps = ((end - start).norm() / 0.1).ceil().clamp(1.0, 31.0) as u32;
            Discs::new(
                (0..=gaps)
                    .map(|i| Disc { centre: start.lerp(&end, f64::from(i) / f64::from(gaps)), radius: 0.0 })
                    .collect(),
            )
        }
    })
}
