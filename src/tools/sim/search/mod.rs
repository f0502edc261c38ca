//! A global plan for a map that comes with none: the cheapest way over its cells, away from walls.
//!
//! Time and memory are linear in the cells. One pass gives each cell its clearance, and so its toll, and Dijkstra's
//! search with a bucket queue then spreads from the start. Together they keep two bytes a cell.

mod clearance;
mod flood;
mod regions;
mod tolls;
mod way;

pub(super) use tolls::Room;
pub(crate) use way::NoPlan;
pub(super) use way::Search;
