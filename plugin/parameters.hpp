#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core.hpp"
#include "nav2_costmap_2d/costmap_2d_ros.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace tautline {

// Makes the core from the server's and the costmap's parameters. Throws the cause if that is refused.
std::shared_ptr<Core> load(rclcpp_lifecycle::LifecycleNode& node, const std::string& name,
                           nav2_costmap_2d::Costmap2DROS& costmap);

// Declares the core's parameters on the node, and keeps the core in step with them.
//
// A change is only checked when it is asked for, since another plugin may yet refuse the same request. What the node
// then holds is read back before the next cycle.
class Parameters {
 public:
  Parameters(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<Core> core, const rclcpp::Logger& logger);
  ~Parameters();

  void apply_changes();

 private:
  void declare();
  rcl_interfaces::msg::SetParametersResult check(const std::vector<rclcpp::Parameter>& parameters);

  rclcpp::node_interfaces::NodeParametersInterface::SharedPtr node_;
  std::shared_ptr<Core> core_;
  rclcpp::Logger logger_;
  std::set<std::string> names_;
  // The core's lock guards these two.
  std::set<std::string> changed_;
  uint64_t requests_ = 0;
  rclcpp::node_interfaces::OnSetParametersCallbackHandle::SharedPtr callback_;
};

}  // namespace tautline
