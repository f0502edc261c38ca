//! The way of following that the parameters come to, and how far ahead the robot looks.

use std::fmt;

use crate::params::Params;
use crate::robot::{Body, Limits};

/// How far a planner cuts a bend, and how far a tracked plan is left, unless `max_shortcut` says, in sizes.
const USUAL_SHORTCUT: f64 = 0.85;
const USUAL_BOUND: f64 = 0.23;
/// No base is steered more exactly than this share of its precision.
const LEAST_BOUND: f64 = 0.2;
/// A planner may stray this many times the shortcut that it aims for. A smaller `max_shortcut` needs tracking.
const STRAYING: f64 = 2.0;
/// The look-ahead of a slow robot, in sizes and in precisions.
const USUAL_LOOKAHEAD: [f64; 2] = [6.0, 60.0];
/// A robot sees this many seconds beyond where it could stop.
const REACTION: f64 = 1.0;
/// A car steps aside by its own width within this many turning radii.
const RADII_TO_SWERVE: f64 = 1.5;
/// A route has no more points than this, which bounds the look-ahead.
const MOST_POINTS: f64 = 2000.0;
/// The local goal lies within this share of the costmap.
pub(super) const USABLE_SHARE: f64 = 0.85;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FollowMode {
    /// Whether the plan is driven as it is drawn wherever it is free.
    pub tracks: bool,
    /// Whether a holonomic base keeps the plan's headings.
    pub holds_headings: bool,
    pub goes_round: bool,
    /// How far from the plan the robot may be while it tracks.
    pub bound: f64,
    /// How far a planner aims to cut a bend.
    pub shortcut: f64,
    /// How far the robot must see at top speed in order to stop or to steer round something.
    pub sight: f64,
    /// How much of the plan is looked at, and how far round the robot that needs the costmap.
    pub lookahead: f64,
    pub view: f64,
    /// The distance between a route's points: about two cells, so that relaxing it sees every obstacle.
    pub spacing: f64,
}

impl FollowMode {
    /// It does not change with the limits that are in force for the moment.
    pub fn new(params: &Params, body: &Body) -> Self {
        let (following, limits, usual) = (&params.following, Limits::new(&params.robot), USUAL_SHORTCUT * body.size);
        let holds_headings = limits.kinematics.is_holonomic() && !following.global_plan_overwrite_orientation;
        let bound = if following.max_shortcut < 0.0 { USUAL_BOUND * body.size } else { following.max_shortcut };
        let (speed, spacing) = (limits.top_speed(false), (2.0 * body.precision).max(body.size / 5.0));
        let sight = speed * (REACTION + speed / (2.0 * limits.deceleration[0]))
            + RADII_TO_SWERVE * limits.kinematics.turning_radius();
        let natural = (USUAL_LOOKAHEAD[0] * body.size).max(USUAL_LOOKAHEAD[1] * body.precision).max(sight);
        let lookahead = match following.max_global_plan_lookahead_dist {
            0.0 => f64::INFINITY,
            ..0.0 => natural,
            given => given.max(3.0 * spacing),
        }
        .min(MOST_POINTS * spacing);
        let ahead = lookahead.max(natural);
        Self {
            tracks: following.path_tracking
                || holds_headings
                || (0.0..STRAYING * usual).contains(&following.max_shortcut),
            holds_headings,
            goes_round: following.go_round_obstacles,
            bound: bound.max(LEAST_BOUND * body.precision),
            shortcut: usual.max(following.max_shortcut / STRAYING),
            sight,
            lookahead,
            view: (ahead / USABLE_SHARE).max(ahead + body.shape.outer_radius() + body.margin),
            spacing,
        }
    }
}

impl fmt::Display for FollowMode {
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
