//! The files shell.
