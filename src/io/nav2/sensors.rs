//! Watches the sensors behind the costmap, which goes on being updated, with fresh stamps, when they have died.

use crate::error::InputError;
use crate::io::inputs::{Time, Topic, Wait};
use crate::io::param_files::{Sensor, Setup, is_relative};
use crate::params::Params;

/// Allowed on top of a sensor's own time, s. Files often give exactly its period, and a message waits for a cycle.
const JITTER: f64 = 0.15;

/// A topic, and what is done with its messages.
#[derive(Debug)]
pub(crate) struct Stream {
    pub name: String,
    pub ros_type: &'static str,
    /// What they are read as, if more than their coming matters.
    pub read_as: Option<Topic>,
    /// The sensors that they show to be alive, for [`SensorWatch::hear`].
    pub sensors: Vec<usize>,
}

impl Stream {
    /// How many messages to queue. Scans and clouds add up, and several sensors may share a topic.
    pub fn depth(&self) -> usize {
        match self.read_as {
            Some(Topic::Tf | Topic::TfStatic) => 100,
            Some(Topic::Scan) => 8,
            Some(Topic::Cloud) => 2,
            _ => 1,
        }
    }
}

#[derive(Debug)]
struct Watched {
    sensor: Sensor,
    /// Whether the robot waits for its first message.
    is_awaited: bool,
    /// When its last usable message came, or else its first.
    heard: Option<Time>,
    /// Why its last message was refused, if it was.
    refused: Option<InputError>,
}

#[derive(Debug)]
pub(crate) struct SensorWatch(Vec<Watched>);

impl SensorWatch {
    /// A sensor with a time of its own is needed from the start. Any other counts once it has been heard.
    pub fn new(sensors: Vec<Sensor>) -> Self {
        let watch =
            |sensor: Sensor| Watched { is_awaited: sensor.timeout.is_some(), sensor, heard: None, refused: None };
        Self(sensors.into_iter().map(watch).collect())
    }

    /// The watch for a caller of the C interface, and its topics. The caller need pass on no message, so each sensor
    /// counts once it has been heard. Any that the tracker reads is taken to feed the caller's costmap too.
    pub fn for_caller(setup: &Setup) -> (Self, Vec<Stream>) {
        let mut sensors = setup.sensors();
        let mut streams: Vec<Stream> = Vec::new();
        let mut note = |name: &str, ros_type, read_as: Option<Topic>, sensor: Option<usize>| {
            for name in is_relative(name).then(|| format!("local_costmap/{name}")).into_iter().chain([name.into()]) {
                match streams.iter_mut().find(|known| known.name == name && known.ros_type == ros_type) {
                    Some(known) => known.sensors.extend(sensor),
                    None => streams.push(Stream { name, ros_type, read_as, sensors: Vec::from_iter(sensor) }),
                }
            }
        };
        let scans = setup.tracker_topics().into_iter().map(|name| (name, Topic::Scan));
        for (name, topic) in scans.chain(setup.tracker_clouds().into_iter().map(|name| (name, Topic::Cloud))) {
            let ros_type = topic.ros_type();
            note(&name, ros_type, Some(topic), None);
            if !sensors.iter().any(|sensor| sensor.topics.contains(&name)) {
                sensors.push(Sensor { name: name.clone(), topics: vec![name], ros_type, timeout: None });
            }
        }
        for (index, sensor) in sensors.iter().enumerate() {
            sensor.topics.iter().for_each(|name| note(name, sensor.ros_type, None, Some(index)));
        }
        let mut watch = Self::new(sensors);
        watch.0.iter_mut().for_each(|watched| watched.is_awaited = false);
        (watch, streams)
    }

    /// Notes a message of these sensors. One that is `refused` shows that they exist, but not that they work.
    pub fn hear(&mut self, sensors: &[usize], now: Time, refused: Option<&InputError>) {
        for &index in sensors {
            let watched = &mut self.0[index];
            watched.heard = watched.heard.filter(|_| refused.is_some()).or(Some(now));
            watched.refused = refused.cloned();
        }
    }

    /// The first sensor that has been silent for too long.
    pub fn silence(&mut self, now: Time, params: &Params) -> Option<Wait> {
        let words = self.0.iter_mut().find_map(|watched| watched.silence(now, params.inputs.scan_timeout))?;
        params.server.watch_costmap_sensors.then_some(Wait { topic: Topic::Costmap, words })
    }
}

impl Watched {
    fn silence(&mut self, now: Time, scan_timeout: f64) -> Option<String> {
        // After a jump back of the clock, the count starts again.
        self.heard = self.heard.map(|at| at.min(now));
        let (name, topics) = (&self.sensor.name, || self.sensor.topics.join(" or "));
        let Some(age) = self.heard.map(|at| now.since(at)) else {
            return self.is_awaited.then(|| format!("waiting for the costmap's sensor {name}, on {}", topics()));
        };
        let (parameter, timeout) = self.sensor.timeout.unwrap_or(("scan_timeout", scan_timeout));
        let jitter = self.sensor.timeout.map_or(0.0, |_| JITTER);
        (timeout > 0.0 && age > timeout + jitter).then(|| {
            let refused = self.refused.as_ref().map(|cause| format!(" (the last message was refused: {cause})"));
            let how = format!("{age:.1} s old on {}, and {parameter} is {timeout} s", topics());
            format!("the costmap's sensor {name} is stale: {how}{}", refused.unwrap_or_default())
        })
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
        watch.silence(Time::ZERO.after(seconds), &Params::default()).is_some()
    }

    #[test]
    fn a_sensor_with_a_time_of_its_own_is_needed_from_the_start() {
        let mut watch = watch(Some(2.0));
        assert!(stops(&mut watch, 10.0));
        watch.hear(&[0], Time::ZERO.after(10.0), None);
        assert_eq!([12.1, 12.2].map(|at| stops(&mut watch, at)), [false, true]);
    }

    #[test]
    fn another_counts_once_it_has_been_heard_and_a_jump_back_does_not_hide_its_silence() {
        let mut watch = watch(None);
        assert!(!stops(&mut watch, 10.0));
        watch.hear(&[0], Time::ZERO.after(10.0), None);
        assert_eq!([10.7, 10.9, 1.0, 1.9].map(|at| stops(&mut watch, at)), [false, true, false, true]);
        let mut never = Params::default();
        never.inputs.scan_timeout = 0.0;
        assert_eq!(watch.silence(Time::ZERO.after(99.0), &never), None);
    }

    #[test]
    fn a_sensor_whose_messages_are_all_refused_is_dead_and_the_cause_is_given() {
        let (mut watch, cause) = (watch(None), InputError("it has no z".into()));
        [10.0, 10.5, 11.0].into_iter().for_each(|at| watch.hear(&[0], Time::ZERO.after(at), Some(&cause)));
        let words = watch.silence(Time::ZERO.after(11.0), &Params::default()).unwrap().words;
        assert!(words.contains("/scan") && words.contains("it has no z"), "{words}");
    }
}
