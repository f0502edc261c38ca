//! Finds what moves, in scans or in successive costmaps.
//!
//! Each view is cut into `pieces`. Every piece that is small enough to be a leg, a person or a truck is followed by a
//! `track`, with a Kalman `filter`, whether it moves or not: a post that has a track of its own is not taken for the leg
//! of somebody who walks past. A track counts as moving only on the evidence of `history`: it has come to where an
//! earlier view saw nothing, or has left a place that is now seen to be empty, and the walls have not done the same.

mod buckets;
mod filter;
mod history;
mod merge;
mod pieces;
mod track;
mod tracks;

pub(crate) use tracks::Tracker;
