#pragma once

#include <memory>

#include "core.hpp"
#include "rcl_interfaces/srv/get_parameters.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace tautline {

// Keeps the core informed of the velocity smoother's limits, which are another node's parameters.
//
// It asks once a second, since the smoother is configured after the controller, and may be changed or restarted.
class Smoother {
 public:
  Smoother(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<Core> core, const rclcpp::Logger& logger);

  // Asks now, and does not wait for the answer.
  void ask() { link_->ask(); }

 private:
  // The callbacks hold it weakly, so that they do nothing after a cleanup.
  struct Link : std::enable_shared_from_this<Link> {
    using Service = rcl_interfaces::srv::GetParameters;

    Link(std::shared_ptr<Core> core, const rclcpp::Logger& logger) : core(std::move(core)), logger(logger) {}
    void ask();
    void take(const Service::Response& answer);

    std::shared_ptr<Core> core;
    rclcpp::Logger logger;
    rclcpp::Client<Service>::SharedPtr client;
    Service::Response last;
  };

  std::shared_ptr<Link> link_;
  rclcpp::TimerBase::SharedPtr timer_;
};

}  // namespace tautline
