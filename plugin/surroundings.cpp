#include "surroundings.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "nav2_costmap_2d/footprint.hpp"

namespace tautline {
namespace {

// The pose seen from above. Its yaw is NaN for a quaternion that was left at zero, and infinite for one that is not
// finite.
template <class Position>
TautlinePose planar(const Position& position, const geometry_msgs::msg::Quaternion& q) {
  const double squared_norm = q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w;
  const double yaw = std::atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
  return {position.x, position.y, !std::isfinite(squared_norm) ? INFINITY : squared_norm > 1e-6 ? yaw : NAN};
}

TautlinePose planar(const geometry_msgs::msg::TransformStamped& stamped) {
  return planar(stamped.transform.translation, stamped.transform.rotation);
}

template <class Points>
std::vector<TautlinePoint> planar(const Points& points) {
  std::vector<TautlinePoint> flat;
  for (const auto& point : points) flat.push_back({point.x, point.y});
  return flat;
}

// A static transform and a message that nobody stamped have no age. Nor has a stamp that lies ahead.
double age(const builtin_interfaces::msg::Time& stamp, const rclcpp::Time& now) {
  return stamp.sec == 0 && stamp.nanosec == 0 ? 0 : std::max(now.seconds() - stamp.sec - stamp.nanosec * 1e-9, 0.0);
}

// `frame` without the leading slash that ROS 1 allowed, or `fallback` if its publisher left it empty.
std::string frame_or(const std::string& frame, const std::string& fallback) {
  const size_t start = frame.find_first_not_of('/');
  return start == std::string::npos ? fallback : frame.substr(start);
}

std::string frame_of(const nav_msgs::msg::Path& path, const std::string& fallback) {
  return frame_or(path.header.frame_id,
                  path.poses.empty() ? fallback : frame_or(path.poses[0].header.frame_id, fallback));
}

void show_footprint(Tautline* core, nav2_costmap_2d::Costmap2DROS& costmap) {
  const auto bare = costmap.getUnpaddedRobotFootprint();
  auto corners = planar(costmap.getRobotFootprint());
  double radius = 0;
  // Nav2 draws a round robot as a polygon inside its circle. Take the circle round that polygon.
  if (!bare.empty() && bare == nav2_costmap_2d::makeFootprintFromRadius(bare[0].x)) {
    for (const auto& corner : corners) radius = std::max(radius, std::hypot(corner.x, corner.y));
    corners.clear();
  }
  require(tautline_set_footprint(core, corners.data(), corners.size(), radius));
}

}  // namespace

Surroundings::Surroundings(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<tf2_ros::Buffer> tf,
                           std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap, const rclcpp::Logger& logger)
    : tf_(std::move(tf)),
      costmap_(std::move(costmap)),
      logger_(logger),
      clock_(node.get_clock()),
      frame_(frame_or(costmap_->getGlobalFrameID(), "")),
      plan_frame_(frame_) {
  via_points_subscription_ = node.create_subscription<nav_msgs::msg::Path>(
      "via_points", rclcpp::QoS(1), [inbox = inbox_](nav_msgs::msg::Path::ConstSharedPtr path) {
        const std::lock_guard<std::mutex> lock(inbox->mutex);
        inbox->via_points = std::move(path);
      });
}

void Surroundings::subscribe_to_obstacles(rclcpp_lifecycle::LifecycleNode& node, const std::string& name) {
  if (obstacles_subscription_) return;
  std::string topic = "obstacles";
  const auto& given = node.get_node_parameters_interface()->get_parameter_overrides();
  const auto take = [inbox = inbox_, clock = clock_](msg::ObstacleArray::ConstSharedPtr array) {
    const rclcpp::Time now = clock->now();
    const std::lock_guard<std::mutex> lock(inbox->mutex);
    inbox->obstacles_seen = now.seconds() - age(array->header.stamp, now);
    inbox->obstacles = std::move(array);
  };
  try {
    for (const auto& key : {std::string("obstacles_topic"), name + ".obstacles_topic"}) {
      if (given.count(key)) topic = given.at(key).get<std::string>();
    }
    obstacles_subscription_ = node.create_subscription<msg::ObstacleArray>(topic, rclcpp::QoS(1).best_effort(), take);
  } catch (const std::exception& error) {
    RCLCPP_WARN(logger_,
                "moving obstacles are not read from '%s'. If another plugin, such as teb_local_planner, has that topic "
                "with another type, set obstacles_topic to another name. ROS says: %s",
                topic.c_str(), error.what());
  }
}

void Surroundings::set_plan(Tautline* core, const nav_msgs::msg::Path& path) {
  std::vector<TautlinePose> poses;
  poses.reserve(path.poses.size());
  for (const auto& stamped : path.poses) poses.push_back(planar(stamped.pose.position, stamped.pose.orientation));
  require<InvalidPath>(tautline_set_plan(core, poses.data(), poses.size()));
  plan_frame_ = frame_of(path, frame_);
  shown_via_points_.reset();
}

void Surroundings::show_costmap(Tautline* core) {
  show_footprint(core, *costmap_);
  nav2_costmap_2d::Costmap2D& grid = *costmap_->getCostmap();
  const std::lock_guard<nav2_costmap_2d::Costmap2D::mutex_t> lock(*grid.getMutex());
  const TautlineCostmap view{{grid.getOriginX(), grid.getOriginY(), 0},
                             grid.getResolution(),
                             grid.getSizeInCellsX(),
                             grid.getSizeInCellsY(),
                             grid.getCharMap()};
  // If it is refused, the cycle brakes and gives the cause.
  tautline_set_costmap(core, &view);
}

TautlineInput Surroundings::locate(Tautline* core, const rclcpp::Time& now, const geometry_msgs::msg::PoseStamped& pose,
                                   const geometry_msgs::msg::Twist& velocity) {
  std::unique_lock<std::mutex> lock(inbox_->mutex);
  const auto obstacles = inbox_->obstacles;
  const double seen = inbox_->obstacles_seen;
  const auto via_points = inbox_->via_points;
  lock.unlock();
  if (obstacles != shown_obstacles_) show_obstacles(core, *obstacles, seen);
  shown_obstacles_ = obstacles;
  if (via_points != shown_via_points_) show_via_points(core, *via_points);
  shown_via_points_ = via_points;

  const auto plan_origin = latest(frame_, plan_frame_);
  return {now.seconds(),
          planar(pose.pose.position, pose.pose.orientation),
          age(pose.header.stamp, now),
          {velocity.linear.x, velocity.linear.y, velocity.angular.z},
          planar(plan_origin),
          age(plan_origin.header.stamp, now)};
}

geometry_msgs::msg::TransformStamped Surroundings::latest(const std::string& target, const std::string& source) const {
  if (target == source) return geometry_msgs::msg::TransformStamped();
  return tf_->lookupTransform(target, source, tf2::TimePointZero);
}

void Surroundings::show_obstacles(Tautline* core, const msg::ObstacleArray& array, double seen) {
  std::vector<std::vector<TautlinePoint>> shapes;
  shapes.reserve(array.obstacles.size());
  std::vector<TautlineObstacle> obstacles;
  for (const auto& one : array.obstacles) {
    const auto& shape = shapes.emplace_back(planar(one.polygon.points));
    obstacles.push_back({shape.data(), shape.size(), one.radius, {one.velocity.x, one.velocity.y}});
  }
  // Obstacles in a frame that moves, such as a sensor's, belong where it was when they were seen.
  const std::string source = obstacles.empty() ? frame_ : frame_or(array.header.frame_id, frame_);
  const tf2::TimePoint then = tf2::timeFromSec(seen);
  const bool is_known_then = source != frame_ && tf_->tf2::BufferCore::canTransform(frame_, source, then);
  const auto origin = is_known_then ? tf_->lookupTransform(frame_, source, then) : latest(frame_, source);
  if (!tautline_set_obstacles(core, obstacles.data(), obstacles.size(), planar(origin), seen)) {
    RCLCPP_WARN_THROTTLE(logger_, *clock_, WARNING_PERIOD_MS, "obstacles refused: %s", tautline_error());
  }
}

void Surroundings::show_via_points(Tautline* core, const nav_msgs::msg::Path& path) {
  std::vector<TautlinePoint> points;
  for (const auto& stamped : path.poses) points.push_back({stamped.pose.position.x, stamped.pose.position.y});
  const auto origin = latest(plan_frame_, points.empty() ? plan_frame_ : frame_of(path, plan_frame_));
  if (!tautline_set_via_points(core, points.data(), points.size(), planar(origin))) {
    RCLCPP_WARN_THROTTLE(logger_, *clock_, WARNING_PERIOD_MS, "via-points refused: %s", tautline_error());
  }
}

}  // namespace tautline
