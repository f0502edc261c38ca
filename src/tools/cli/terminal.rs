//! Results, warnings and progress, written so that they do not cut into each other.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use super::Failure;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Prints a line of results. A reader that has left is no failure: files may still be wanted.
pub(super) fn say(line: impl Display) -> Result<(), Failure> {
    match BARS.suspend(|| writeln!(io::stdout(), "{line}")) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::new(format!("standard output: {error}"))),
        _ => Ok(()),
    }
}

/// Prints a line on standard error, if that can be done.
pub(super) fn remark(line: impl Display) {
    BARS.suspend(|| io::stderr().write_all(format!("{line}\n").as_bytes())).ok();
}

/// A bar that counts `length` of `unit` on standard error, if that is a terminal, and goes when it is dropped.
pub(super) fn progress_bar(length: u64, unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {prefix}, {eta} left");
    let bar = ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    BARS.add(bar.with_prefix(format!("of the {unit}")).with_finish(ProgressFinish::AndClear))
}

/// Sends the warnings and errors that this crate logs to standard error.
pub(super) fn show_warnings() {
    if log::set_logger(&Warnings).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

struct Warnings;

impl log::Log for Warnings {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() <= log::Level::Warn && metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            remark(format_args!("warning: {}", record.args()));
        }
    }

    fn flush(&self) {}
}
