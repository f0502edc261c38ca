#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "core.hpp"
#include "nav2_costmap_2d/costmap_2d_ros.hpp"
#include "nav_msgs/msg/path.hpp"
#include "tautline/msg/obstacle_array.hpp"

namespace tautline {

// Tells the core what Nav2 knows: the plan, the costmap, the footprint, moving obstacles and via-points.
class Surroundings {
 public:
  Surroundings(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<tf2_ros::Buffer> tf,
               std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap, const rclcpp::Logger& logger);

  // Call it once the server's other plugins are configured. A process can have only one type on a topic, and
  // teb_local_planner fails if it comes second, where this only warns.
  void subscribe_to_obstacles(rclcpp_lifecycle::LifecycleNode& node, const std::string& name);

  void set_plan(Tautline* core, const nav_msgs::msg::Path& path);

  // Passes on the costmap and its footprint as they are now.
  void show_costmap(Tautline* core);

  // Passes on all that needs TF, and gives the cycle's input. Throws tf2::TransformException if a frame is missing.
  TautlineInput locate(Tautline* core, const rclcpp::Time& now, const geometry_msgs::msg::PoseStamped& pose,
                       const geometry_msgs::msg::Twist& velocity);

  std::string base_frame() const { return costmap_->getBaseFrameID(); }

 private:
  // The latest messages. The subscriptions share it, so a callback that is under way outlives a cleanup safely.
  struct Inbox {
    std::mutex mutex;
    msg::ObstacleArray::ConstSharedPtr obstacles;
    double obstacles_seen = 0;
    nav_msgs::msg::Path::ConstSharedPtr via_points;
  };

  geometry_msgs::msg::TransformStamped latest(const std::string& target, const std::string& source) const;
  void show_obstacles(Tautline* core, const msg::ObstacleArray& array, double seen);
  void show_via_points(Tautline* core, const nav_msgs::msg::Path& path);

  std::shared_ptr<tf2_ros::Buffer> tf_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;
  rclcpp::Logger logger_;
  rclcpp::Clock::SharedPtr clock_;
  std::string frame_, plan_frame_;
  std::shared_ptr<Inbox> inbox_ = std::make_shared<Inbox>();
  msg::ObstacleArray::ConstSharedPtr shown_obstacles_;
  nav_msgs::msg::Path::ConstSharedPtr shown_via_points_;
  rclcpp::SubscriptionBase::SharedPtr obstacles_subscription_, via_points_subscription_;
};

}  // namespace tautline
