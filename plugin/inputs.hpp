#pragma once

#include <memory>
#include <vector>

#include "core.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace tautline {

// Subscribes to the topics that the core reads for itself, and passes their messages on as they come: the odometry,
// whose velocity the server would round to zero, and TF and the scans for the tracker.
std::vector<rclcpp::SubscriptionBase::SharedPtr> subscribe_to_inputs(rclcpp_lifecycle::LifecycleNode& node,
                                                                     const std::shared_ptr<Core>& core,
                                                                     const rclcpp::Logger& logger);

}  // namespace tautline
