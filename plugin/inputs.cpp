#include "inputs.hpp"

#include <set>
#include <string>

namespace tautline {

std::vector<rclcpp::SubscriptionBase::SharedPtr> subscribe_to_inputs(rclcpp_lifecycle::LifecycleNode& node,
                                                                     const std::shared_ptr<Core>& core,
                                                                     const rclcpp::Logger& logger) {
  std::vector<rclcpp::SubscriptionBase::SharedPtr> subscriptions;
  std::set<std::string> subscribed;
  TautlineNav2Topic listed;
  for (size_t i = 0; core->with_plugin([&](auto* plugin) { return tautline_nav2_topic(plugin, i, &listed); }); ++i) {
    const auto take = [core, i, logger, clock = node.get_clock()](std::shared_ptr<const rclcpp::SerializedMessage> cdr) {
      const double now = clock->now().seconds();
      if (!core->with_plugin([&](auto* plugin) { return tautline_nav2_take_message(plugin, i, bytes(*cdr), now); })) {
        RCLCPP_WARN_THROTTLE(logger, *clock, WARNING_PERIOD_MS, "%s", tautline_error());
      }
    };
    const TautlineTopic& topic = listed.topic;
    rclcpp::QoS qos(topic.depth);
    if (topic.latched) qos.transient_local();
    if (!listed.reliable) qos.best_effort();
    try {
      if (!subscribed.insert(node.get_node_topics_interface()->resolve_topic_name(topic.name)).second) continue;
      subscriptions.push_back(node.create_generic_subscription(topic.name, topic.ros_type, qos, take));
    } catch (const std::exception& error) {
      RCLCPP_WARN(logger,
                  "the topic %s is not read as %s. If another plugin has it with another type, as teb_local_planner "
                  "has obstacles, give it another name (obstacles_topic). ROS says: %s",
                  topic.name, topic.ros_type, error.what());
    }
  }
  return subscriptions;
}

}  // namespace tautline
