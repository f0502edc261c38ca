#pragma once

#include <string>
#include <utility>
#include <vector>

#include "rclcpp_lifecycle/lifecycle_node.hpp"
#include "tautline.h"

namespace tautline {

// The topics that say what the controller did. The core writes the messages, as it does for the node.
class Outputs {
 public:
  Outputs(rclcpp_lifecycle::LifecycleNode& node, std::string frame);

  // Publishes the last cycle, on those topics that someone listens to.
  void publish(Tautline* core);

 private:
  std::string frame_;
  std::vector<std::pair<uint32_t, std::shared_ptr<rclcpp::GenericPublisher>>> publishers_;
};

}  // namespace tautline
