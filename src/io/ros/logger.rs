//! Carries the `log` crate's records to ROS's logger.

use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use log::{Level, LevelFilter, Log, Metadata, Record};
use r2r::rcl_interfaces::msg::Log as Entry;
use r2r::{LogSeverity, Node, Publisher, QosProfile};

struct Logger {
    name: String,
    /// Since Iron it is the client library that feeds `/rosout`, and r2r does not.
    rosout: Option<Mutex<Publisher<Entry>>>,
}

/// Sends every later record to the logger of `node`.
pub(crate) fn install(node: &mut Node) -> r2r::Result<()> {
    let name = node.fully_qualified_name()?.trim_start_matches('/').replace('/', ".");
    let kept = QosProfile::default().keep_last(100).transient_local();
    let rosout = (r2r::ROS_DISTRO != "humble").then(|| node.create_publisher("/rosout", kept)).transpose()?;
    if log::set_logger(Box::leak(Box::new(Logger { name, rosout: rosout.map(Mutex::new) }))).is_ok() {
        log::set_max_level(LevelFilter::Debug);
    }
    Ok(())
}

impl Log for Logger {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        // r2r reports a message that was withdrawn before it could be taken, which is no fault, as an error.
        let own = record.target().starts_with(env!("CARGO_CRATE_NAME"));
        let (severity, level) = match if own { record.level() } else { Level::Debug } {
            Level::Error => (LogSeverity::Error, 40),
            Level::Warn => (LogSeverity::Warn, 30),
            Level::Info => (LogSeverity::Info, 20),
            Level::Debug | Level::Trace => (LogSeverity::Debug, 10),
        };
        let msg = c_text(&record.args().to_string());
        let (file, line) = (record.file().unwrap_or_default(), record.line().unwrap_or_default());
        r2r::log(&msg, &self.name, file, line, severity);
        if let Some(rosout) = self.rosout.as_ref().filter(|_| level >= 20) {
            let stamp = r2r::Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
            let entry =
                Entry { stamp, level, name: self.name.clone(), msg, file: file.into(), line, ..Entry::default() };
            // There is nowhere left to report a failure to log.
            let _ = rosout.lock().unwrap_or_else(PoisonError::into_inner).publish(&entry);
        }
    }

    fn flush(&self) {}
}

/// `text` without the one character that r2r panics on.
pub(crate) fn c_text(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}
