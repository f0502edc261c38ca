//! Trips through a site: many courses on one map, between free places or named stations.

mod site;
mod stations;
mod table;

pub(crate) use site::{Site, Trip};
pub(crate) use stations::Stations;
