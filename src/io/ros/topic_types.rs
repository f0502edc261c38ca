//! Finds topics that another node uses with another type. ROS itself connects no such pair, and says nothing.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use r2r::Node;

/// The time between two looks at the graph.
const PERIOD: Duration = Duration::from_secs(2);
const STAMPED: &str = "geometry_msgs/msg/TwistStamped";
const PLAIN: &str = "geometry_msgs/msg/Twist";

/// The node's topics, each with its absolute name and its type.
pub(super) struct TopicTypes {
    own: Vec<(String, &'static str)>,
    told: HashSet<String>,
    looked: Instant,
}

impl TopicTypes {
    pub fn new(own: Vec<(String, &'static str)>) -> Self {
        Self { own, told: HashSet::new(), looked: Instant::now() }
    }

    /// Words each mismatch that it has not told of yet. Most calls do not look.
    pub fn new_mismatches(&mut self, node: &Node) -> Vec<String> {
        if self.looked.elapsed() < PERIOD {
            return Vec::new();
        }
        self.looked = Instant::now();
        let graph = node.get_topic_names_and_types().unwrap_or_default();
        let mismatches = self.own.iter().flat_map(|(topic, ours)| {
            let others = graph.get(topic).into_iter().flatten().filter(move |theirs| theirs != ours);
            others.map(move |theirs| words(topic, ours, theirs))
        });
        mismatches.filter(|mismatch| self.told.insert(mismatch.clone())).collect()
    }
}

fn words(topic: &str, ours: &str, theirs: &str) -> String {
    let cure = match (ours, theirs) {
        (PLAIN, STAMPED) => "If that is the base, set enable_stamped_cmd_vel to true",
        (STAMPED, PLAIN) => "If that is the base, set enable_stamped_cmd_vel to false",
        _ => "Give one of the two another topic",
    };
    format!("{topic} is {ours} here, but another node uses it as {theirs}, so nothing passes between them. {cure}")
}
