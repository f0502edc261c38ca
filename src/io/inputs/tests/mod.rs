//! Tests of the inputs, from messages to snapshots and commands.

mod clouds;
mod crowds;
mod drivers;
mod driving;
mod frames;
mod ghosts;
mod lies;
mod manners;
mod outputs;
mod rig;
mod scans;
mod staleness;
mod street;
mod tracking;
mod tracking_costmaps;
mod unseen;
mod wedged;
mod wire;
