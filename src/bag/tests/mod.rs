//! Tests of reading, replaying and recording.
