#include "smoother.hpp"

#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include "settings.hpp"

namespace tautline {
namespace {

constexpr std::chrono::seconds ASKING_PERIOD{1};
const std::vector<std::string> LIMITS = [] {
  std::vector<std::string> names;
  while (const char* name = tautline_nav2_smoother_parameter(names.size())) names.push_back(name);
  return names;
}();

}  // namespace

Smoother::Smoother(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<Core> core, const rclcpp::Logger& logger)
    : link_(std::make_shared<Link>(std::move(core), logger)) {
  link_->client = node.create_client<Link::Service>("velocity_smoother/get_parameters");
  timer_ = node.create_wall_timer(ASKING_PERIOD, [weak = link_->weak_from_this()] {
    if (const auto link = weak.lock()) link->ask();
  });
}

void Smoother::Link::ask() {
  client->prune_pending_requests();
  if (!client->service_is_ready()) return;
  const auto request = std::make_shared<Service::Request>();
  request->names = LIMITS;
  client->async_send_request(request, [weak = weak_from_this()](rclcpp::Client<Service>::SharedFuture answer) {
    if (const auto link = weak.lock()) link->take(*answer.get());
  });
}

void Smoother::Link::take(const Service::Response& answer) {
  // A smoother that has not been configured yet gives no values.
  if (answer.values.size() != LIMITS.size() || std::exchange(last, answer) == answer) return;
  std::vector<rclcpp::Parameter> limits;
  for (size_t i = 0; i < LIMITS.size(); ++i) {
    limits.emplace_back("velocity_smoother." + LIMITS[i], rclcpp::ParameterValue(answer.values[i]));
  }
  const bool taken = core->with([&](Tautline* controller) {
    return with_settings(limits, [&](auto... settings) { return tautline_set_parameters(controller, settings...); });
  });
  if (taken) {
    RCLCPP_INFO(logger, "took the limits of velocity_smoother");
    core->log_new_warnings(logger);
  } else {
    RCLCPP_ERROR(logger, "the limits of velocity_smoother were refused: %s", tautline_error());
  }
}

}  // namespace tautline
