#include "outputs.hpp"

#include <cstring>

namespace tautline {

Outputs::Outputs(rclcpp_lifecycle::LifecycleNode& node, std::string frame) : frame_(std::move(frame)) {
  const auto add = [&](uint32_t kind, const char* topic, const char* type, size_t depth) {
    publishers_.emplace_back(kind, node.create_generic_publisher(topic, type, rclcpp::QoS(depth)));
  };
  add(TAUTLINE_MESSAGE_STATUS, "~/status", "tautline/msg/Status", 10);
  add(TAUTLINE_MESSAGE_LOCAL_PLAN, "local_plan", "nav_msgs/msg/Path", 1);
  add(TAUTLINE_MESSAGE_CANDIDATES, "~/candidates", "visualization_msgs/msg/MarkerArray", 1);
  add(TAUTLINE_MESSAGE_TRACKS, "tracks", "tautline/msg/ObstacleArray", 1);
  add(TAUTLINE_MESSAGE_TRACK_MARKERS, "track_markers", "visualization_msgs/msg/MarkerArray", 1);
}

void Outputs::publish(Tautline* core) {
  for (const auto& [kind, publisher] : publishers_) {
    if (publisher->get_subscription_count() == 0) continue;
    const TautlineBytes bytes = tautline_message(core, kind, frame_.c_str());
    if (!bytes.data) continue;
    rclcpp::SerializedMessage message(bytes.length);
    auto& raw = message.get_rcl_serialized_message();
    std::memcpy(raw.buffer, bytes.data, bytes.length);
    raw.buffer_length = bytes.length;
    publisher->publish(message);
  }
}

}  // namespace tautline
