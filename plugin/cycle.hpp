#pragma once

#include "core.hpp"
#include "geometry_msgs/msg/twist.hpp"
#include "nav2_core/goal_checker.hpp"
#include "nav2_costmap_2d/costmap_2d_ros.hpp"

namespace tautline {

// Hands the core all that Nav2 has in this cycle, as it is, and gives the core's answer.
TautlineNav2Answer run_cycle(TautlineNav2* plugin, const rclcpp::Time& now, const geometry_msgs::msg::PoseStamped& pose,
                             const geometry_msgs::msg::Twist& velocity, nav2_core::GoalChecker* goal_checker,
                             nav2_costmap_2d::Costmap2DROS& costmap, tf2::BufferCore& tf);

}  // namespace tautline
