//! Finds topics that another node uses with another type. ROS itself connects no such pair, and says nothing.
//!
//! r2r can list a topic's publishers, but not its subscribers: its `get_topic_names_and_types` reads past the end of
//! an array when a topic has two types. So a base that takes the other type of command shows only as no listener.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use r2r::Node;

use super::shared::Shared;

/// The time between two looks at the graph, which is also ample for discovery.
const PERIOD: Duration = Duration::from_secs(2);

pub(super) struct TopicTypes {
    /// The absolute name and the type of each input.
    inputs: Vec<(String, &'static str)>,
    /// The warning for when nobody hears the commands.
    unheard: String,
    told: HashSet<String>,
    looked: Instant,
}

impl TopicTypes {
    pub fn new(inputs: Vec<(String, &'static str)>, commands: &str, is_stamped: bool) -> Self {
        let (ours, other) = match is_stamped {
            true => ("TwistStamped", "Twist"),
            false => ("Twist", "TwistStamped, as ros2_control's drive controllers do"),
        };
        let unheard = format!(
            "nobody subscribes to {commands} as {ours}. If the base takes {other}, set enable_stamped_cmd_vel to {}",
            !is_stamped
        );
        Self { inputs, unheard, told: HashSet::new(), looked: Instant::now() }
    }

    /// Tells the server of each mismatch, once. Most calls do not look.
    pub fn check(&mut self, node: &Node, shared: &Shared) {
        if self.looked.elapsed() < PERIOD {
            return;
        }
        self.looked = Instant::now();
        let of_inputs = self.inputs.iter().flat_map(|(topic, ours)| {
            let publishers = node.get_publishers_info_by_topic(topic, false).unwrap_or_default().into_iter();
            publishers.filter(move |it| it.topic_type != *ours).map(move |it| {
                format!(
                    "{topic} is read as {ours}, but {} publishes it as {}, which does not arrive",
                    it.node_name, it.topic_type
                )
            })
        });
        let of_commands = shared.with(|server| server.commands_go_unheard()).then(|| self.unheard.clone());
        for words in of_inputs.chain(of_commands).filter(|words| self.told.insert(words.clone())) {
            shared.with(|server| server.note_mismatch(words));
        }
    }
}
