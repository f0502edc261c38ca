//! The C interface, which the Nav2 plugin is built on. `include/tautline.h` is generated from this folder.
#![allow(unsafe_code, reason = "this is the C boundary")]

mod boundary;
mod functions;
mod grid;
mod instance;
mod nav2;
mod sensing;
mod settings;
#[cfg(test)]
mod tests;
mod types;
