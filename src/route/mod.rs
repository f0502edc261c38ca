//! From the global plan to the local route that both planners follow.
//!
//! [`Progress`] knows how far along the plan the robot is, and in which gear. Each cycle the [`Router`] makes a
//! [`Route`] from there: the plan itself where it is free, else a way round. It is handed on in a [`Context`].
//! Where the [`Manner`] of following is tracking, the route carries a [`Track`] with its speed profile.
//!
//! Lengths and speeds are written for a half-metre robot, and multiplied by its [`Scale`] where they are used.

mod berth;
mod context;
mod curve;
mod detour;
mod dodge;
mod fixture;
mod gear;
mod give_way;
mod legs;
mod local;
mod lookahead;
mod manner;
mod plan;
mod progress;
mod relax;
mod request;
mod risk;
mod router;
mod scale;
mod search;
mod sides;
mod steady;
mod timer;
mod track;
mod tracking;
mod unseen;
mod verges;
mod via_points;

pub(crate) use berth::Berth;
pub(crate) use context::Context;
pub(crate) use curve::MOST_POINTS;
pub(crate) use dodge::Dodge;
pub(crate) use fixture::Fixture;
pub(crate) use give_way::shift;
pub(crate) use local::{End, Route, Stage};
pub(crate) use manner::{Manner, view_radius};
pub use plan::Plan;
pub(crate) use progress::Progress;
pub(crate) use relax::relax;
pub(crate) use request::Request;
pub(crate) use risk::{Crowd, Risk, room_for, urgency};
pub(crate) use router::Router;
pub(crate) use scale::{SPACING, Scale};
pub(crate) use steady::SteadyPose;
pub(crate) use timer::ProgressTimer;
pub(crate) use track::{Guidance, SPEED_FOR_ROOM, SQUEEZING_SPEED, Track};
pub(crate) use tracking::track_route;
pub(crate) use unseen::within_sight;
pub(crate) use verges::Verge;
