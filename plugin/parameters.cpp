#include "parameters.hpp"

#include <map>
#include <utility>

#include "rcl/arguments.h"
#include "rcl_yaml_param_parser/parser.h"
#include "rclcpp/parameter_map.hpp"
#include "settings.hpp"

namespace tautline {
namespace {

// What the files that the server was started with say of another node beside it.
std::vector<rclcpp::Parameter> section(rclcpp_lifecycle::LifecycleNode& node, const std::string& other) {
  const auto context = node.get_node_base_interface()->get_context()->get_rcl_context();
  const auto name = node.get_node_topics_interface()->resolve_topic_name(other, /*only_expand=*/true);
  std::vector<rclcpp::Parameter> all;
  const rcl_arguments_t* lists[] = {&context->global_arguments,
                                    &node.get_node_options().get_rcl_node_options()->arguments};
  for (const rcl_arguments_t* arguments : lists) {
    rcl_params_t* found = nullptr;
    if (rcl_arguments_get_param_overrides(arguments, &found) != RCL_RET_OK) rcl_reset_error();
    if (!found) continue;
    const std::unique_ptr<rcl_params_t, void (*)(rcl_params_t*)> owner(found, rcl_yaml_node_struct_fini);
    for (const auto& [pattern, parameters] : rclcpp::parameter_map_from(found, name.c_str())) {
      all.insert(all.end(), parameters.begin(), parameters.end());
    }
  }
  return all;
}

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
  // Of two values for one name, the later counts.
  std::map<std::string, rclcpp::ParameterValue> values;
  const auto add = [&](const std::string& prefix, const std::vector<rclcpp::Parameter>& parameters) {
    for (const auto& parameter : parameters) values[prefix + parameter.get_name()] = parameter.get_parameter_value();
  };
  const auto add_overrides = [&](const std::string& prefix, rclcpp_lifecycle::LifecycleNode& owner) {
    for (const auto& [key, value] : owner.get_node_parameters_interface()->get_parameter_overrides()) {
      values[prefix + key] = value;
    }
  };
  add("collision_monitor.", section(node, "collision_monitor"));
  add_overrides("", node);
  add("", {node.get_parameter("controller_frequency")});
  add_overrides("local_costmap.", costmap);
  // The costmap's own parameters as they are in effect, with Nav2's defaults.
  for (const auto& key : costmap.list_parameters({}, /*depth=*/1).names) {
    if (rclcpp::Parameter parameter; costmap.get_parameter(key, parameter)) add("local_costmap.", {parameter});
  }
  std::vector<rclcpp::Parameter> given;
  for (const auto& [key, value] : values) given.emplace_back(key, value);
  auto* plugin = with_settings(given, [&](auto... settings) { return tautline_nav2_new(name.c_str(), settings...); });
  require(plugin);
  return std::make_shared<Core>(plugin);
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
