//! The ros shell.
