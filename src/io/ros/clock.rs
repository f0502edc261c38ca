//! ROS time.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::SystemTime;

use r2r::QosProfile;
use r2r::builtin_interfaces::msg::Time as Stamp;

use super::intake::Intake;
use crate::io::inputs::Time;

/// The system's time, or the latest on `/clock`.
#[derive(Clone)]
pub(crate) struct Clock(Option<Arc<AtomicI64>>);

impl Clock {
    pub fn new(intake: &mut Intake, simulated: bool) -> r2r::Result<Self> {
        if !simulated {
            return Ok(Self(None));
        }
        let nanoseconds = Arc::new(AtomicI64::new(0));
        let heard = nanoseconds.clone();
        let latest = QosProfile::sensor_data().keep_last(1);
        intake.subscribe("/clock", latest, move |message: r2r::rosgraph_msgs::msg::Clock| {
            heard.store(time(&message.clock).0, Ordering::Relaxed);
        })?;
        Ok(Self(Some(nanoseconds)))
    }

    /// The time, if it is that of `/clock`.
    pub fn simulated(&self) -> Option<Time> {
        self.0.is_some().then(|| self.now())
    }

    pub fn now(&self) -> Time {
        match &self.0 {
            Some(simulated) => Time(simulated.load(Ordering::Relaxed)),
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
