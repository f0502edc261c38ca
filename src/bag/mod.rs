//! The bag shell.
