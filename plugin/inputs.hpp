#pragma once

#include <memory>
#include <vector>

#include "core.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace tautline {

// Subscribes to the topics that the core reads for itself, and passes their messages on as they come.
//
// Call it once the server's other plugins are configured. A process can have only one type on a topic, and
// teb_local_planner fails if it comes second, where this only warns.
std::vector<rclcpp::SubscriptionBase::SharedPtr> subscribe_to_inputs(rclcpp_lifecycle::LifecycleNode& node,
                                                                     const std::shared_ptr<Core>& core,
                                                                     const rclcpp::Logger& logger);

}  // namespace tautline
