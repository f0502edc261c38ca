//! Tests of reading, replaying and recording. tests/replay has those that need an independent reader or writer.

mod choosing;
mod damage;
mod fixture;
mod reading;
mod replaying;
