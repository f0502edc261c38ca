//! The report shell.
