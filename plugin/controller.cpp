#include "controller.hpp"

#include <algorithm>
#include <cmath>

#include "pluginlib/class_list_macros.hpp"
#include "pluginlib/exceptions.hpp"

namespace tautline {
namespace {

void take_tolerances(Tautline* core, nav2_core::GoalChecker* goal_checker) {
  geometry_msgs::msg::Pose tolerance;
  geometry_msgs::msg::Twist unused;
#ifdef TAUTLINE_LYRICAL
  double path_length = 0;
  const bool is_known = goal_checker && goal_checker->getTolerances(tolerance, unused, path_length);
#else
  const bool is_known = goal_checker && goal_checker->getTolerances(tolerance, unused);
#endif
  if (!is_known || !(tolerance.position.x > 0)) return;
  // The angle may be over pi. A checker that ignores the heading gives no rotation.
  const double angle = std::abs(2 * std::atan2(tolerance.orientation.z, tolerance.orientation.w));
  const double position =
      tolerance.position.y > 0 ? std::min(tolerance.position.x, tolerance.position.y) : tolerance.position.x;
  require(tautline_set_goal_tolerance(core, position, angle > 0 ? angle : 2 * M_PI));
}

// Nav2 sends a zero command for each of these exceptions, and its behaviour tree picks a recovery by their type.
void throw_unless_driving(const TautlineDecision& decision) {
  switch (decision.outcome) {
    case TAUTLINE_OUTCOME_DRIVING:
    case TAUTLINE_OUTCOME_AT_GOAL:
      return;
    case TAUTLINE_OUTCOME_BLOCKED:
      throw NoValidControl(decision.reason);
    case TAUTLINE_OUTCOME_LOST:
      throw TfError(decision.reason);
    case TAUTLINE_OUTCOME_NO_PLAN:
      throw InvalidPath(decision.reason);
    case TAUTLINE_OUTCOME_ERROR:
      throw Failure(decision.reason);
  }
}

}  // namespace

Controller::Parts::Parts(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node, const std::string& name,
                         const std::shared_ptr<tf2_ros::Buffer>& tf,
                         const std::shared_ptr<nav2_costmap_2d::Costmap2DROS>& costmap)
    : node(node),
      name(name),
      logger(node->get_logger().get_child(name)),
      clock(node->get_clock()),
      core(load(*node, name, *costmap)),
      parameters(*node, core, logger),
      surroundings(*node, tf, costmap, logger),
      smoother(*node, core, logger),
      inputs(subscribe_to_inputs(*node, core, logger)),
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
  parts_->core->with(tautline_reset);
  parts_->smoother.ask();
  if (const auto node = parts_->node.lock()) parts_->surroundings.subscribe_to_obstacles(*node, parts_->name);
}

// The server has ended the action by now, and nothing is published outside a cycle.
void Controller::deactivate() {}

#ifndef TAUTLINE_HUMBLE
void Controller::reset() { parts_->core->with(tautline_reset); }
#endif

void Controller::follow(const nav_msgs::msg::Path& path) {
  parts_->core->with([&](Tautline* core) { parts_->surroundings.set_plan(core, path); });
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
  return parts_->core->with([&](Tautline* core) {
    take_tolerances(core, goal_checker);
    parts_->surroundings.show_costmap(core);

    const rclcpp::Time now = parts_->clock->now();
    TautlineDecision decision;
    try {
      const TautlineInput input = parts_->surroundings.locate(core, now, pose, velocity);
      decision = tautline_step(core, &input);
    } catch (const tf2::TransformException& error) {
      decision = tautline_brake(core, now.seconds(), (std::string("waiting for TF: ") + error.what()).c_str());
    }
    // The reason lasts only until the next call.
    const std::string reason = decision.reason;
    decision.reason = reason.c_str();
    parts_->outputs.publish(core);
    throw_unless_driving(decision);

    geometry_msgs::msg::TwistStamped command;
    command.header.stamp = now;
    command.header.frame_id = parts_->surroundings.base_frame();
    command.twist.linear.x = decision.command.vx;
    command.twist.linear.y = decision.command.vy;
    command.twist.angular.z = decision.command.wz;
    return command;
  });
}

}  // namespace tautline

PLUGINLIB_EXPORT_CLASS(tautline::Controller, nav2_core::Controller)
