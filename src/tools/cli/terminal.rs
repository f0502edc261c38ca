//! Results, warnings and progress, written so that they do not cut into each other.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::{LazyLock, Mutex};

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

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

/// Turns off the warnings and the progress bars, if `quiet`.
pub(super) fn set_quiet(quiet: bool) {
    if quiet {
        log::set_max_level(log::LevelFilter::Off);
        BARS.set_draw_target(ProgressDrawTarget::hidden());
    }
}

/// Each is shown once, however many courses it holds for.
struct Warnings;

impl log::Log for Warnings {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.level() <= log::Level::Warn && metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &log::Record) {
        static SHOWN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        if self.enabled(record.metadata())
            && SHOWN.lock().is_ok_and(|mut shown| shown.insert(record.args().to_string()))
        {
            remark(format_args!("warning: {}", record.args()));
        }
    }

    fn flush(&self) {}
}
