//! Watches the sensors behind the costmap, which goes on publishing with fresh stamps when they have died.

use crate::io::inputs::{Time, Topic, Wait};
use crate::io::param_files::Sensor;

/// Allowed on top of a sensor's own time, s. Files often give exactly its period, and a message waits for a cycle.
const JITTER: f64 = 0.15;

/// Each sensor, and when it was last heard.
pub(super) struct SensorWatch(Vec<(Sensor, Option<Time>)>);

impl SensorWatch {
    pub fn new(sensors: Vec<Sensor>) -> Self {
        Self(sensors.into_iter().map(|sensor| (sensor, None)).collect())
    }

    /// Notes a message of the sensor at `index` of the list that this was made from.
    pub fn hear(&mut self, index: usize, now: Time) {
        self.0[index].1 = Some(now);
    }

    /// The first sensor that has been silent for too long. One with no time of its own counts once it has been heard.
    pub fn silence(&mut self, now: Time, scan_timeout: f64) -> Option<Wait> {
        let words = self.0.iter_mut().find_map(|(sensor, heard)| {
            // After a jump back of the clock, the count starts again.
            *heard = heard.map(|at| at.min(now));
            let (name, topics) = (&sensor.name, sensor.topics.join(" or "));
            let Some(age) = heard.map(|at| now.since(at)) else {
                return sensor.timeout.map(|_| format!("waiting for the costmap's sensor {name}, on {topics}"));
            };
            let (parameter, timeout) = sensor.timeout.unwrap_or(("scan_timeout", scan_timeout));
            let jitter = sensor.timeout.map_or(0.0, |_| JITTER);
            (timeout > 0.0 && age > timeout + jitter).then(|| {
                format!(
                    "the costmap's sensor {name} is stale: {age:.1} s old on {topics}, and {parameter} is {timeout} s"
                )
            })
        })?;
        Some(Wait { topic: Topic::Costmap, words })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn watch(timeout: Option<f64>) -> SensorWatch {
        let timeout = timeout.map(|seconds| ("expected_update_rate", seconds));
        SensorWatch::new(vec![Sensor { name: "laser".into(), topics: vec!["/scan".into()], ros_type: "", timeout }])
    }

    fn stops(watch: &mut SensorWatch, seconds: f64) -> bool {
        watch.silence(Time::ZERO.after(seconds), 0.8).is_some()
    }

    #[test]
    fn a_sensor_with_a_time_of_its_own_is_needed_from_the_start() {
        let mut watch = watch(Some(2.0));
        assert!(stops(&mut watch, 10.0));
        watch.hear(0, Time::ZERO.after(10.0));
        assert_eq!([12.1, 12.2].map(|at| stops(&mut watch, at)), [false, true]);
    }

    #[test]
    fn another_counts_once_it_has_been_heard_and_a_jump_back_does_not_hide_its_silence() {
        let mut watch = watch(None);
        assert!(!stops(&mut watch, 10.0));
        watch.hear(0, Time::ZERO.after(10.0));
        assert_eq!([10.7, 10.9, 1.0, 1.9].map(|at| stops(&mut watch, at)), [false, true, false, true]);
        assert_eq!(watch.silence(Time::ZERO.after(99.0), 0.0), None);
    }
}
