//! The way of following that the parameters come to, and how far ahead the robot looks.

use std::fmt;

use super::scale::{SEARCH_RANGE, Scale};
use crate::params::Params;
use crate::robot::{Body, Limits};

/// How far a planner cuts a bend, and how far a tracked plan is left, unless `max_shortcut` says, in metres.
const USUAL_SHORTCUT: f64 = 0.35;
const USUAL_BOUND: f64 = 0.1;
/// No base is steered more exactly than this, in metres.
const LEAST_BOUND: f64 = 0.01;
/// A planner may stray this many times the shortcut that it aims for. A smaller `max_shortcut` needs tracking.
const STRAYING: f64 = 2.0;
/// The look-ahead of a slow robot, and the least with which any still has a direction, in metres.
const USUAL_LOOKAHEAD: f64 = 3.0;
const LEAST_LOOKAHEAD: f64 = 0.3;
/// A robot sees this many seconds beyond where it could stop.
const REACTION: f64 = 1.0;
/// A car steps aside by its own width within this many turning radii.
const RADII_TO_SWERVE: f64 = 1.5;
/// The robot never looks further than this, in metres, which bounds the number of points in a route.
pub(super) const FURTHEST: f64 = 200.0;
/// The local goal lies within this share of the costmap.
pub(super) const USABLE_SHARE: f64 = 0.85;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Manner {
    /// Whether the plan is driven as it is drawn wherever it is free.
    pub tracks: bool,
    /// Whether an omnidirectional base keeps the plan's headings.
    pub holds_headings: bool,
    /// How far from the plan the robot may be while it tracks.
    pub bound: f64,
    /// How far a planner aims to cut a bend.
    pub shortcut: f64,
    goes_round: bool,
}

impl Manner {
    pub(super) fn new(params: &Params, limits: &Limits, scale: Scale) -> Self {
        let (following, usual) = (&params.following, USUAL_SHORTCUT * scale.size);
        let holds_headings = limits.kinematics.is_holonomic() && !following.global_plan_overwrite_orientation;
        let is_bounded = (0.0..STRAYING * usual).contains(&following.max_shortcut);
        Self {
            tracks: following.path_tracking || is_bounded || holds_headings,
            holds_headings,
            bound: scale.length(following.max_shortcut, USUAL_BOUND).max(LEAST_BOUND * scale.grain.min(1.0)),
            shortcut: usual.max(following.max_shortcut / STRAYING),
            goes_round: following.go_round_obstacles,
        }
    }

    /// What a parameter file comes to on its own costmap.
    pub fn of(params: &Params) -> Self {
        Self::new(params, &Limits::new(&params.robot), Scale::new(&Body::new(params), params.costmap.resolution))
    }
}

impl fmt::Display for Manner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.tracks {
            let headings = if self.holds_headings { " and holds its headings" } else { "" };
            write!(f, "tracks the plan within {:.2} m{headings}", self.bound)?;
        } else {
            write!(f, "optimises, and cuts the plan's bends by about {:.2} m", self.shortcut)?;
        }
        f.write_str(if self.goes_round { "; goes round obstacles" } else { "; waits at obstacles" })
    }
}

/// How far a robot at top speed must see in order to stop or to steer round something.
pub(super) fn sight(limits: &Limits) -> f64 {
    let speed = limits.top_speed(false);
    speed * (REACTION + speed / (2.0 * limits.deceleration[0])) + RADII_TO_SWERVE * limits.kinematics.turning_radius()
}

/// How much of the plan is looked at, but no more than `most`. It does not change with the limits in force.
pub(super) fn lookahead(params: &Params, scale: Scale, most: f64) -> f64 {
    match params.following.max_global_plan_lookahead_dist {
        0.0 => most,
        ..0.0 => (USUAL_LOOKAHEAD * scale.size).max(sight(&Limits::new(&params.robot))).min(most),
        given => given.max(LEAST_LOOKAHEAD * scale.size).min(most),
    }
}

/// How far round the robot a route needs the costmap: for its look-ahead, or if `wide` for all that a search covers.
pub(crate) fn view_radius(params: &Params, body: &Body, resolution: f64, wide: bool) -> f64 {
    let scale = Scale::new(body, resolution);
    let usual = (USUAL_LOOKAHEAD * scale.size).max(sight(&Limits::new(&params.robot)));
    let ahead = lookahead(params, scale, FURTHEST).max(usual);
    let near = (ahead / USABLE_SHARE).max(ahead + body.shape.outer_radius() + body.margin);
    if wide { (2.0 * near).max((SEARCH_RANGE * scale.search_stride(resolution)) as f64 * resolution) } else { near }
}
