#include "controller.hpp"

#include "cycle.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "pluginlib/exceptions.hpp"
#include "rclcpp/serialization.hpp"

namespace tautline {
namespace {

void throw_if_failed(TautlineNav2Failure failure, const std::string& reason) {
  switch (failure) {
    case TAUTLINE_NAV2_FAILURE_NONE:
      return;
    case TAUTLINE_NAV2_FAILURE_NO_VALID_CONTROL:
      throw NoValidControl(reason);
    case TAUTLINE_NAV2_FAILURE_TF_ERROR:
      throw TfError(reason);
    case TAUTLINE_NAV2_FAILURE_INVALID_PATH:
      throw InvalidPath(reason);
    case TAUTLINE_NAV2_FAILURE_TIMED_OUT:
      throw TimedOut(reason);
    case TAUTLINE_NAV2_FAILURE_OTHER:
      throw Failure(reason);
  }
}

}  // namespace

Controller::Parts::Parts(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node, const std::string& name,
                         const std::shared_ptr<tf2_ros::Buffer>& tf,
                         const std::shared_ptr<nav2_costmap_2d::Costmap2DROS>& costmap)
    : node(node),
      tf(tf),
      costmap(costmap),
      logger(node->get_logger().get_child(name)),
      clock(node->get_clock()),
      core(load(*node, name, *costmap)),
      parameters(*node, core, logger),
      smoother(*node, core, logger),
      outputs(*node, costmap->getGlobalFrameID()) {}

void Controller::configure(const Server::WeakPtr& parent, std::string name, std::shared_ptr<tf2_ros::Buffer> tf,
                           std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) {
  try {
    parts_ = std::make_unique<Parts>(Server::SharedPtr(parent), name, tf, costmap);
  } catch (const std::exception& error) {
    // The server logs this type and fails the transition cleanly. Any other leaves its costmap half configured.
    throw pluginlib::PluginlibException(error.what());
  }
}

void Controller::cleanup() { parts_.reset(); }

void Controller::activate() {
  parts_->core->with_plugin(tautline_nav2_reset);
  parts_->smoother.ask();
  const auto node = parts_->node.lock();
  if (node && parts_->inputs.empty()) parts_->inputs = subscribe_to_inputs(*node, parts_->core, parts_->logger);
}

// The server has ended the action by now, and nothing is published outside a cycle.
void Controller::deactivate() {}

#ifndef TAUTLINE_HUMBLE
void Controller::reset() { parts_->core->with_plugin(tautline_nav2_reset); }
#endif

void Controller::follow(const nav_msgs::msg::Path& path) {
  rclcpp::SerializedMessage cdr;
  rclcpp::Serialization<nav_msgs::msg::Path>().serialize_message(&path, &cdr);
  parts_->core->with_plugin([&](auto* plugin) { require<InvalidPath>(tautline_nav2_set_plan(plugin, bytes(cdr))); });
}

void Controller::setSpeedLimit(const double& speed_limit, const bool& percentage) {
  if (!parts_->core->with([&](Tautline* core) { return tautline_set_speed_limit(core, speed_limit, percentage); })) {
    RCLCPP_WARN(parts_->logger, "speed limit refused: %s", tautline_error());
  }
}

geometry_msgs::msg::TwistStamped Controller::cycle(const geometry_msgs::msg::PoseStamped& pose,
                                                   const geometry_msgs::msg::Twist& velocity,
                                                   nav2_core::GoalChecker* goal_checker) {
  parts_->parameters.apply_changes();
  parts_->core->log_new_warnings(parts_->logger);
  return parts_->core->with_plugin([&](TautlineNav2* plugin) {
    const rclcpp::Time now = parts_->clock->now();
    const auto answer = run_cycle(plugin, now, pose, velocity, goal_checker, *parts_->costmap, *parts_->tf);
    // The reason lasts only until the next call.
    const std::string reason = answer.reason;
    parts_->outputs.publish(tautline_nav2_controller(plugin));
    throw_if_failed(answer.failure, reason);
    if (answer.waits) RCLCPP_WARN_THROTTLE(parts_->logger, *parts_->clock, WARNING_PERIOD_MS, "%s", reason.c_str());

    geometry_msgs::msg::TwistStamped command;
    command.header.stamp = now;
    command.header.frame_id = parts_->costmap->getBaseFrameID();
    command.twist.linear.x = answer.command.vx;
    command.twist.linear.y = answer.command.vy;
    command.twist.angular.z = answer.command.wz;
    return command;
  });
}

}  // namespace tautline

PLUGINLIB_EXPORT_CLASS(tautline::Controller, nav2_core::Controller)
