//! Tests of loading, from text to parameters and notes.

mod declarations;
mod entries;
mod files;
mod monitor;
mod nav2;
mod peers;
mod support;
mod warnings;
