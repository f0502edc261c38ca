#include "parameters.hpp"

#include <utility>

#include "settings.hpp"

namespace tautline {
namespace {

const std::set<std::string> OF_THE_SERVER{"tf_timeout", "obstacles_timeout", "odom_timeout", "odom_topic", "scan_topics"};
// Each cycle reads the costmap itself. These name its frames, and serve to warn of one that does not suit the limits.
const std::set<std::string> OF_THE_COSTMAP{
    "footprint",        "robot_radius", "footprint_padding", "width",   "height",             "resolution",
    "update_frequency", "global_frame", "robot_base_frame",  "plugins", "track_unknown_space"};
// These tell the tracker where the lasers are.
const std::set<std::string> OF_A_LAYER{"enabled", "observation_sources", "topic", "data_type", "obstacle_min_range"};

rclcpp::ParameterValue value_of(const TautlineParameter& parameter) {
  switch (parameter.kind) {
    case TAUTLINE_KIND_BOOL:
      return rclcpp::ParameterValue(parameter.number != 0);
    case TAUTLINE_KIND_INT:
      return rclcpp::ParameterValue(static_cast<int64_t>(parameter.number));
    case TAUTLINE_KIND_FLOAT:
      return rclcpp::ParameterValue(parameter.number);
    default:
      return rclcpp::ParameterValue(std::string(parameter.text));
  }
}

}  // namespace

std::shared_ptr<Core> load(rclcpp_lifecycle::LifecycleNode& node, const std::string& name,
                           nav2_costmap_2d::Costmap2DROS& costmap) {
  std::vector<rclcpp::Parameter> given{rclcpp::Parameter("controller_plugins", std::vector<std::string>{name})};
  const auto& overrides = node.get_node_parameters_interface()->get_parameter_overrides();
  for (const auto& [key, value] : overrides) {
    if (key.rfind(name + '.', 0) == 0 || OF_THE_SERVER.count(key)) given.emplace_back(key, value);
  }
  for (const char* key :
       {"footprint", "robot_radius", "footprint_padding", "xy_goal_tolerance", "yaw_goal_tolerance"}) {
    if (overrides.count(name + '.' + key)) {
      RCLCPP_WARN(node.get_logger(), "%s.%s has no effect: Nav2's costmap and goal checker decide it", name.c_str(),
                  key);
    }
  }
  given.push_back(node.get_parameter("controller_frequency"));
  for (const auto& key : costmap.list_parameters({}, 0).names) {
    const size_t dot = key.rfind('.');
    rclcpp::Parameter parameter;
    const bool counts = dot == std::string::npos ? OF_THE_COSTMAP.count(key) : OF_A_LAYER.count(key.substr(dot + 1));
    if (counts && costmap.get_parameter(key, parameter)) {
      given.emplace_back("local_costmap." + key, parameter.get_parameter_value());
    }
  }
  Tautline* controller = with_settings(given, tautline_new);
  require(controller);
  return std::make_shared<Core>(controller);
}

Parameters::Parameters(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<Core> core, const rclcpp::Logger& logger)
    : node_(node.get_node_parameters_interface()), core_(std::move(core)), logger_(logger) {
  declare();
  apply_changes();
  core_->log_new_warnings(logger_);
  callback_ = node_->add_on_set_parameters_callback([this](const auto& parameters) { return check(parameters); });
}

Parameters::~Parameters() { node_->remove_on_set_parameters_callback(callback_.get()); }

void Parameters::declare() {
  std::vector<std::pair<rcl_interfaces::msg::ParameterDescriptor, rclcpp::ParameterValue>> declarations;
  core_->with([&](Tautline* core) {
    TautlineParameter parameter;
    for (size_t i = 0; tautline_parameter(core, i, &parameter); ++i) {
      rcl_interfaces::msg::ParameterDescriptor descriptor;
      descriptor.name = parameter.name;
      descriptor.description = parameter.meaning;
      descriptor.additional_constraints = parameter.accepts;
      // The core judges each value, and takes 1 for 1.0.
      descriptor.dynamic_typing = true;
      declarations.emplace_back(descriptor, value_of(parameter));
    }
  });
  for (const auto& [descriptor, value] : declarations) {
    names_.insert(descriptor.name);
    if (!node_->has_parameter(descriptor.name)) {
      // The file's value is already in `value`, translated if need be.
      node_->declare_parameter(descriptor.name, value, descriptor, /*ignore_override=*/true);
    } else if (node_->get_parameter(descriptor.name).get_parameter_value() != value) {
      // It was set before the last cleanup.
      changed_.insert(descriptor.name);
    }
  }
}

void Parameters::apply_changes() {
  std::vector<std::string> names;
  const uint64_t requests = core_->with([&](Tautline*) {
    names.assign(changed_.begin(), changed_.end());
    return requests_;
  });
  if (names.empty()) return;
  const auto parameters = node_->get_parameters(names);
  core_->with([&](Tautline* core) {
    // A request that came meanwhile has applied newer values than these, and has left names of its own.
    if (requests_ != requests) return;
    changed_.clear();
    require(with_settings(parameters, [&](auto... settings) { return tautline_set_parameters(core, settings...); }));
  });
  core_->log_new_warnings(logger_);
}

rcl_interfaces::msg::SetParametersResult Parameters::check(const std::vector<rclcpp::Parameter>& parameters) {
  std::vector<rclcpp::Parameter> ours;
  for (const auto& parameter : parameters) {
    if (names_.count(parameter.get_name())) ours.push_back(parameter);
  }
  rcl_interfaces::msg::SetParametersResult result;
  result.successful = true;
  if (ours.empty()) return result;
  try {
    apply_changes();
    core_->with([&](Tautline* core) {
      require(with_settings(ours, [&](auto... settings) { return tautline_check_parameters(core, settings...); }));
      for (const auto& parameter : ours) changed_.insert(parameter.get_name());
      ++requests_;
    });
  } catch (const std::exception& error) {
    result.successful = false;
    result.reason = error.what();
  }
  return result;
}

}  // namespace tautline
