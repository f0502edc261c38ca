//! The inputs shell.
