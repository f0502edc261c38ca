#pragma once

#include <memory>
#include <string>

#include "core.hpp"
#include "nav2_core/controller.hpp"
#include "outputs.hpp"
#include "parameters.hpp"
#include "surroundings.hpp"

namespace tautline {

// Tautline as one of the controllers of Nav2's controller_server. It only converts: the core does all the planning.
class Controller : public nav2_core::Controller {
 public:
  void configure(const rclcpp_lifecycle::LifecycleNode::WeakPtr& parent, std::string name,
                 std::shared_ptr<tf2_ros::Buffer> tf, std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override;
  void cleanup() override;
  void activate() override;
  void deactivate() override;

  void setPlan(const nav_msgs::msg::Path& path) override;
  geometry_msgs::msg::TwistStamped computeVelocityCommands(const geometry_msgs::msg::PoseStamped& pose,
                                                           const geometry_msgs::msg::Twist& velocity,
                                                           nav2_core::GoalChecker* goal_checker) override;
  void setSpeedLimit(const double& speed_limit, const bool& percentage) override;
#ifndef TAUTLINE_HUMBLE
  void reset() override;
#endif

 private:
  // All that lives from configure() to cleanup().
  struct Parts {
    Parts(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node, const std::string& name,
          const std::shared_ptr<tf2_ros::Buffer>& tf, const std::shared_ptr<nav2_costmap_2d::Costmap2DROS>& costmap);

    rclcpp::Logger logger;
    rclcpp::Clock::SharedPtr clock;
    std::shared_ptr<Core> core;
    Parameters parameters;
    Surroundings surroundings;
    Outputs outputs;
  };

  std::unique_ptr<Parts> parts_;
};

}  // namespace tautline
