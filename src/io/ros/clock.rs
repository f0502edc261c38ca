//! ROS time, and the beat of the control cycle.

use std::time::{Duration, SystemTime};

use r2r::QosProfile;
use r2r::builtin_interfaces::msg::Time as Stamp;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout_at};

use super::intake::Intake;
use crate::io::inputs::Time;

/// The system's time, or the latest on `/clock`.
#[derive(Clone)]
pub(crate) struct Clock(Option<watch::Receiver<Time>>);

impl Clock {
    pub fn new(intake: &mut Intake, simulated: bool) -> r2r::Result<Self> {
        if !simulated {
            return Ok(Self(None));
        }
        let (sender, receiver) = watch::channel(Time::ZERO);
        let latest = QosProfile::sensor_data().keep_last(1);
        intake.subscribe("/clock", latest, move |message: r2r::rosgraph_msgs::msg::Clock| {
            let time = time(&message.clock);
            sender.send_if_modified(|known| std::mem::replace(known, time) != time);
        })?;
        Ok(Self(Some(receiver)))
    }

    pub fn now(&self) -> Time {
        match &self.0 {
            Some(simulated) => *simulated.borrow(),
            None => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().into(),
        }
    }
}

pub(crate) fn time(stamp: &Stamp) -> Time {
    (stamp.sec, stamp.nanosec).into()
}

pub(crate) fn stamp(time: Time) -> Stamp {
    let (sec, nanosec) = time.into();
    Stamp { sec, nanosec }
}

/// What ended the wait for a cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tick {
    Due,
    /// Simulated time stands still. This beat comes once a period of real time.
    Stalled,
}

/// Spaces cycles by a period of ROS time. It never hurries to make up for cycles that were missed.
pub(crate) struct Pacer {
    clock: Clock,
    /// When the last beat was due, in real and in simulated time.
    last: Option<(Instant, Time)>,
    stalled: bool,
}

impl Pacer {
    /// Its first beat is due at once.
    pub fn new(clock: Clock) -> Self {
        Self { clock, last: None, stalled: false }
    }

    /// When the last beat was due, if time is not simulated.
    pub fn last_due(&self) -> std::time::Instant {
        self.last.map_or_else(Instant::now, |(real, _)| real).into_std()
    }

    pub async fn beat(&mut self, period: f64, patience: f64) -> Tick {
        let Some((real, simulated)) = &mut self.last else {
            self.last = Some((Instant::now(), self.clock.now()));
            return Tick::Due;
        };
        let step = Duration::from_secs_f64(period);
        let Some(clock) = &mut self.clock.0 else {
            *real = (*real + step).max(Instant::now());
            sleep_until(*real).await;
            return Tick::Due;
        };
        loop {
            let wait = if self.stalled { step } else { Duration::from_secs_f64(patience) };
            let deadline = Instant::now() + wait;
            if !matches!(timeout_at(deadline, clock.changed()).await, Ok(Ok(()))) {
                sleep_until(deadline).await;
                self.stalled = true;
                return Tick::Stalled;
            }
            self.stalled = false;
            let now = *clock.borrow_and_update();
            let periods = now.since(*simulated) / period;
            // A beat that was due a little after the clock's last step leaves `periods` just below zero.
            if !(-0.01..0.99).contains(&periods) {
                *simulated = if (0.0..2.0).contains(&periods) { simulated.after(period) } else { now };
                return Tick::Due;
            }
        }
    }
}
