#include "cycle.hpp"

#include <vector>

namespace tautline {
namespace {

template <class Position>
TautlineStampedPose stamped(const builtin_interfaces::msg::Time& stamp, const Position& position,
                            const geometry_msgs::msg::Quaternion& q) {
  return {stamp.sec + stamp.nanosec * 1e-9, {position.x, position.y, position.z}, {q.x, q.y, q.z, q.w}};
}

std::vector<TautlinePoint> planar(const std::vector<geometry_msgs::msg::Point>& points) {
  std::vector<TautlinePoint> flat;
  for (const auto& point : points) flat.push_back({point.x, point.y});
  return flat;
}

bool look_up(void* tf, const char* target, const char* source, double time, TautlineStampedPose* transform) noexcept {
  try {
    const auto found = static_cast<tf2::BufferCore*>(tf)->lookupTransform(target, source, tf2::timeFromSec(time));
    *transform = stamped(found.header.stamp, found.transform.translation, found.transform.rotation);
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

TautlineStampedPose tolerance_of(nav2_core::GoalChecker* goal_checker) {
  geometry_msgs::msg::Pose tolerance;
  geometry_msgs::msg::Twist unused;
#ifdef TAUTLINE_LYRICAL
  double path_length = 0;
  const bool is_known = goal_checker && goal_checker->getTolerances(tolerance, unused, path_length);
#else
  const bool is_known = goal_checker && goal_checker->getTolerances(tolerance, unused);
#endif
  if (!is_known) return {};
  return stamped(builtin_interfaces::msg::Time(), tolerance.position, tolerance.orientation);
}

void show(Tautline* controller, nav2_costmap_2d::Costmap2D& grid) {
  const std::lock_guard<nav2_costmap_2d::Costmap2D::mutex_t> lock(*grid.getMutex());
  const TautlineCostmap view{{grid.getOriginX(), grid.getOriginY(), 0},
                             grid.getResolution(),
                             grid.getSizeInCellsX(),
                             grid.getSizeInCellsY(),
                             grid.getCharMap()};
  // If it is refused, the cycle brakes and gives the cause.
  tautline_set_costmap(controller, &view);
}

}  // namespace

TautlineNav2Answer run_cycle(TautlineNav2* plugin, const rclcpp::Time& now, const geometry_msgs::msg::PoseStamped& pose,
                             const geometry_msgs::msg::Twist& velocity, nav2_core::GoalChecker* goal_checker,
                             nav2_costmap_2d::Costmap2DROS& costmap, tf2::BufferCore& tf) {
  show(tautline_nav2_controller(plugin), *costmap.getCostmap());
  const auto bare = planar(costmap.getUnpaddedRobotFootprint()), padded = planar(costmap.getRobotFootprint());
  const TautlineNav2Input input{now.seconds(),
                                stamped(pose.header.stamp, pose.pose.position, pose.pose.orientation),
                                {velocity.linear.x, velocity.linear.y, velocity.angular.z},
                                tolerance_of(goal_checker),
                                bare.data(),
                                bare.size(),
                                padded.data(),
                                padded.size(),
                                look_up,
                                &tf};
  return tautline_nav2_cycle(plugin, &input);
}

}  // namespace tautline
