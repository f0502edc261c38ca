//! The parts of the cost that are held through the inner iterations.

use super::band::{Band, between};
use super::gap_clearance::GapClearance;
use super::lateral_bounds::{LateralBound, abreast};
use super::problem::Problem;
use crate::geometry::{Point, left_of, segment_fraction};
use crate::params::Teb;
use crate::route::{Context, Limit};

/// Inflation that costs a pose no more than this does not hold the band back, and is left as it is.
const HARMLESS_INFLATION: f64 = 0.05;
/// The most poses at which one segment is checked. The guard does not rely on them.
const MOST_CHECKS: f64 = 32.0;

/// What stays fixed through the inner iterations, so that they all minimise one smooth function.
#[derive(Debug, Default)]
pub(super) struct FixedTerms {
    /// For each segment, at how many poses it is checked for obstacles, and when it begins.
    pub checks: Vec<(u32, f64)>,
    /// For each via-point: its segment, how far along that the nearest pose lies, the point, and the direction across
    /// the band there.
    pub via_points: Vec<(usize, f64, Point, Point)>,
    /// The lateral bounds beside the band, each with a segment and how far along that it counts.
    pub lateral_bounds: Vec<(usize, f64, LateralBound)>,
    /// For each segment, the speed that the profile's rules allow.
    pub speeds: Vec<f64>,
    /// `min_obstacle_dist` and `inflation_dist` along the band.
    pub kept: GapClearance,
    pub inflated: GapClearance,
    pub obstacle_weight: f64,
}

impl FixedTerms {
    pub fn with_capacity(poses: usize) -> Self {
        Self {
            checks: Vec::with_capacity(poses),
            via_points: Vec::with_capacity(64),
            lateral_bounds: Vec::with_capacity(4 * poses),
            speeds: Vec::with_capacity(poses),
            kept: GapClearance::with_capacity(poses),
            inflated: GapClearance::with_capacity(poses),
            obstacle_weight: 0.0,
        }
    }

    pub fn update(&mut self, problem: &Problem, band: &Band) {
        let Context { world, body, route, .. } = *problem.context;
        let mut time = 0.0;
        self.checks.clear();
        self.checks.extend(band.poses.windows(2).zip(&band.steps).map(|(pair, step)| {
            let sweep = pair[0].distance(&pair[1]) + (pair[1].yaw - pair[0].yaw).abs() * body.shape.reach() / 2.0;
            let sweep = if world.moving().is_empty() { sweep } else { sweep.max(*step) };
            time += step;
            ((sweep / body.stride()).ceil().clamp(1.0, MOST_CHECKS) as u32, time - step)
        }));
        let mut station = 0.0;
        self.speeds.clear();
        self.speeds.extend(band.poses.windows(2).map(|pair| {
            let length = pair[0].distance(&pair[1]);
            station += length;
            Some(route.profile.allowed(&route.path, station - length / 2.0))
                .filter(|bound| bound.limit != Limit::None)
                .map_or(f64::INFINITY, |bound| bound.speed)
        }));
        let Teb { min_obstacle_dist, penalty_epsilon, inflation_dist, weight_inflation, .. } = *problem.params;
        let inflated = if weight_inflation > 0.0 && inflation_dist > min_obstacle_dist { inflation_dist } else { 0.0 };
        self.kept.survey(problem, band, &self.checks, min_obstacle_dist + penalty_epsilon, 0.0);
        self.inflated.survey(problem, band, &self.checks, inflated, (HARMLESS_INFLATION / weight_inflation).sqrt());

        self.lateral_bounds.clear();
        for (i, pair) in band.poses.windows(2).enumerate().filter(|_| !world.soft.is_empty()) {
            for fraction in [0.5, 1.0] {
                let bounds = abreast(problem.context, between(&pair[0], &pair[1], fraction).position());
                self.lateral_bounds.extend(bounds.map(|bound| (i, fraction, bound)));
            }
        }
        self.via_points.clear();
        for &point in problem.via_points {
            let places = band.poses.windows(2).enumerate().map(|(i, pair)| {
                let fraction = segment_fraction(pair[0].position(), pair[1].position(), point);
                ((between(&pair[0], &pair[1], fraction).position() - point).norm_squared(), i, fraction)
            });
            // One that is behind the robot or beyond the band's end has nothing to pull on.
            let nearest = places.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, i, fraction)| (i, fraction));
            if let Some((i, fraction)) =
                nearest.filter(|&place| place != (0, 0.0) && place != (band.steps.len() - 1, 1.0))
            {
                let across = left_of(band.poses[i + 1].position() - band.poses[i].position());
                self.via_points.push((i, fraction, point, across.try_normalize(1e-9).unwrap_or_default()));
            }
        }
    }
}
