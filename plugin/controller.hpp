#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core.hpp"
#include "inputs.hpp"
#include "nav2_core/controller.hpp"
#include "outputs.hpp"
#include "parameters.hpp"
#include "smoother.hpp"

namespace tautline {

#ifdef TAUTLINE_LYRICAL
using Server = nav2::LifecycleNode;
#else
using Server = rclcpp_lifecycle::LifecycleNode;
#endif

// Tautline as one of the controllers of Nav2's controller_server. It only translates: src/io/ffi/nav2 decides.
class Controller : public nav2_core::Controller {
 public:
  void configure(const Server::WeakPtr& parent, std::string name, std::shared_ptr<tf2_ros::Buffer> tf,
                 std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override;
  void cleanup() override;
  void activate() override;
  void deactivate() override;

#ifdef TAUTLINE_LYRICAL
  void newPathReceived(const nav_msgs::msg::Path& path) override { follow(path); }
  // The core keeps its own place on the whole plan, and its own legs, so it has no use for what the server cuts out.
  geometry_msgs::msg::TwistStamped computeVelocityCommands(const geometry_msgs::msg::PoseStamped& pose,
                                                           const geometry_msgs::msg::Twist& velocity,
                                                           nav2_core::GoalChecker* goal_checker,
                                                           const nav_msgs::msg::Path&,
                                                           const geometry_msgs::msg::PoseStamped&) override {
    return cycle(pose, velocity, goal_checker);
  }
#else
  void setPlan(const nav_msgs::msg::Path& path) override { follow(path); }
  geometry_msgs::msg::TwistStamped computeVelocityCommands(const geometry_msgs::msg::PoseStamped& pose,
                                                           const geometry_msgs::msg::Twist& velocity,
                                                           nav2_core::GoalChecker* goal_checker) override {
    return cycle(pose, velocity, goal_checker);
  }
#endif
  void setSpeedLimit(const double& speed_limit, const bool& percentage) override;
#ifndef TAUTLINE_HUMBLE
  void reset() override;
#endif

 private:
  // All that lives from configure() to cleanup().
  struct Parts {
    Parts(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node, const std::string& name,
          const std::shared_ptr<tf2_ros::Buffer>& tf, const std::shared_ptr<nav2_costmap_2d::Costmap2DROS>& costmap);

    rclcpp_lifecycle::LifecycleNode::WeakPtr node;
    std::shared_ptr<tf2_ros::Buffer> tf;
    std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap;
    rclcpp::Logger logger;
    rclcpp::Clock::SharedPtr clock;
    std::shared_ptr<Core> core;
    Parameters parameters;
    Smoother smoother;
    std::vector<rclcpp::SubscriptionBase::SharedPtr> inputs;
    Outputs outputs;
  };

  void follow(const nav_msgs::msg::Path& path);
  geometry_msgs::msg::TwistStamped cycle(const geometry_msgs::msg::PoseStamped& pose,
                                         const geometry_msgs::msg::Twist& velocity,
                                         nav2_core::GoalChecker* goal_checker);

  std::unique_ptr<Parts> parts_;
};

}  // namespace tautline
