//! When in a replay something held, such as the guard's braking.

use std::fmt;

use serde::Serialize;

/// No more moments of one kind are listed, so that memory does not grow with the bag. All are counted.
const MOST_MOMENTS: usize = 1000;
/// Nor are more than this many printed as text.
const MOST_PRINTED: usize = 10;

/// The runs of cycles in which something held.
#[derive(Debug, Default, Serialize)]
pub(super) struct Moments {
    /// The cycles in which it could have held. If there are none, a count of 0 says nothing.
    pub judged_cycles: u64,
    count: u64,
    moments: Vec<Moment>,
    #[serde(skip)]
    ongoing: bool,
}

#[derive(Debug, Serialize)]
struct Moment {
    from_s: f64,
    to_s: f64,
    /// That of its last cycle.
    reason: String,
}

impl Moments {
    pub fn add(&mut self, time: f64, is_judged: bool, reason: Option<impl fmt::Display>) {
        let reason = reason.filter(|_| is_judged);
        self.judged_cycles += u64::from(is_judged);
        let begins = !std::mem::replace(&mut self.ongoing, reason.is_some());
        let Some(reason) = reason else { return };
        self.count += u64::from(begins);
        if self.count <= MOST_MOMENTS as u64 {
            let from_s = if begins { time } else { self.moments.pop().map_or(time, |moment| moment.from_s) };
            self.moments.push(Moment { from_s, to_s: time, reason: reason.to_string() });
        }
    }

    pub fn print(&self, f: &mut fmt::Formatter<'_>, what: &str) -> fmt::Result {
        match self.count {
            0 if self.judged_cycles == 0 => writeln!(f, "{what}: not judged")?,
            0 => writeln!(f, "{what}: never")?,
            1 => writeln!(f, "{what}: once")?,
            count => writeln!(f, "{what}: {count} times")?,
        }
        for Moment { from_s, to_s, reason } in self.moments.iter().take(MOST_PRINTED) {
            writeln!(f, "  {from_s:.2} to {to_s:.2} s: {}", reason.replace(char::is_control, "\u{fffd}"))?;
        }
        if self.moments.len() > MOST_PRINTED {
            writeln!(f, "  and more, which --json and --report show")?;
        }
        Ok(())
    }
}
