//! The sim shell.
