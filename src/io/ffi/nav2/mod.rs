//! All that the Nav2 plugin decides. Its C++ hands over what Nav2 has, as it is, and does as it is told.

mod file;
mod functions;
mod legs;
mod plugin;
#[cfg(test)]
mod tests;
mod types;
