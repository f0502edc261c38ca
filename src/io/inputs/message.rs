//! The messages that the controller takes in.

use super::Time;
use super::msg::{self, Cdr};
use crate::error::InputError;

/// Lists the inputs: the message of each, its usual topic, and what people call it.
macro_rules! topics {
    ($($topic:ident($message:ty) = $name:literal, $words:literal;)*) => {
        /// An input of the controller.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Topic {
            $($topic,)*
        }

        /// A message on one of the [`Topic`]s.
        #[derive(Clone, Debug, PartialEq)]
        #[allow(clippy::large_enum_variant, reason = "messages are passed on, not stored")]
        pub(crate) enum Message {
            $($topic($message),)*
        }

        impl Topic {
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$topic),*];

            /// The topic's name before any remapping.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$topic => $name,)*
                }
            }

            /// The input in words.
            pub fn words(self) -> &'static str {
                match self {
                    $(Self::$topic => $words,)*
                }
            }

            pub fn ros_type(self) -> &'static str {
                match self {
                    $(Self::$topic => <$message>::TYPE,)*
                }
            }

            pub fn decode(self, cdr: &[u8]) -> Result<Message, InputError> {
                match self {
                    $(Self::$topic => Cdr::decode(cdr).map(Message::$topic),)*
                }
            }
        }

        impl Message {
            pub fn topic(&self) -> Topic {
                match self {
                    $(Self::$topic(_) => Topic::$topic,)*
                }
            }

            #[cfg(any(feature = "tools", test))]
            pub fn encode(&self) -> Vec<u8> {
                match self {
                    $(Self::$topic(message) => message.encode(),)*
                }
            }
        }
    };
}

topics! {
    Odometry(msg::Odometry) = "odom", "odometry";
    Plan(msg::Path) = "plan", "plan";
    Costmap(msg::OccupancyGrid) = "local_costmap/costmap", "costmap";
    CostmapUpdate(msg::OccupancyGridUpdate) = "local_costmap/costmap_updates", "costmap update";
    Scan(msg::LaserScan) = "scan", "scan";
    Cloud(msg::PointCloud2) = "points", "cloud";
    Map(msg::OccupancyGrid) = "map", "map";
    Tf(msg::TfMessage) = "/tf", "TF";
    TfStatic(msg::TfMessage) = "/tf_static", "static TF";
    SpeedLimit(msg::SpeedLimit) = "speed_limit", "speed limit";
    Obstacles(msg::ObstacleArray) = "obstacles", "obstacles";
    ViaPoints(msg::Path) = "via_points", "via-points";
}

impl Message {
    /// The stamp of a measurement, which dates it. Other messages hold until the next, whatever their stamp.
    /// Scans and clouds are dated sensor by sensor.
    pub(super) fn measured_at(&self) -> Option<Time> {
        match self {
            Self::Odometry(msg::Odometry { header, .. })
            | Self::Costmap(msg::OccupancyGrid { header, .. })
            | Self::CostmapUpdate(msg::OccupancyGridUpdate { header, .. })
            | Self::Obstacles(msg::ObstacleArray { header, .. }) => Some(header.stamp),
            _ => None,
        }
    }
}
