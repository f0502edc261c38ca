//! Tests of the inputs, from messages to snapshots.
