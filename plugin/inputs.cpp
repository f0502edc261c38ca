#include "inputs.hpp"

#include <set>
#include <string>

namespace tautline {

std::vector<rclcpp::SubscriptionBase::SharedPtr> subscribe_to_inputs(rclcpp_lifecycle::LifecycleNode& node,
                                                                     const std::shared_ptr<Core>& core,
                                                                     const rclcpp::Logger& logger) {
  std::vector<rclcpp::SubscriptionBase::SharedPtr> subscriptions;
  std::set<std::string> subscribed;
  TautlineTopic topic;
  for (size_t i = 0; core->with([&](Tautline* controller) { return tautline_topic(controller, i, &topic); }); ++i) {
    const auto take = [core, i, logger, clock = node.get_clock()](std::shared_ptr<const rclcpp::SerializedMessage> cdr) {
      const TautlineBytes bytes{cdr->get_rcl_serialized_message().buffer, cdr->size()};
      const double now = clock->now().seconds();
      if (!core->with([&](Tautline* controller) { return tautline_take_message(controller, i, bytes, now); })) {
        RCLCPP_WARN_THROTTLE(logger, *clock, WARNING_PERIOD_MS, "%s", tautline_error());
      }
    };
    rclcpp::QoS qos(topic.depth);
    topic.latched ? qos.transient_local() : qos.best_effort();
    try {
      if (!subscribed.insert(node.get_node_topics_interface()->resolve_topic_name(topic.name)).second) continue;
      subscriptions.push_back(node.create_generic_subscription(topic.name, topic.ros_type, qos, take));
    } catch (const std::exception& error) {
      RCLCPP_WARN(logger, "the topic %s is not read: %s", topic.name, error.what());
    }
  }
  return subscriptions;
}

}  // namespace tautline
