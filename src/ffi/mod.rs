//! The ffi shell.
