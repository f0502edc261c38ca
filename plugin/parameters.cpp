#include "parameters.hpp"

#include <iomanip>
#include <locale>
#include <sstream>
#include <utility>

namespace tautline {
namespace {

// A value as YAML. rclcpp's own text rounds numbers and follows the locale.
std::string yaml(const rclcpp::ParameterValue& value) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out << std::showpoint << std::setprecision(17);
  const auto list = [&](const auto& items, auto write) {
    out << '[';
    for (const auto& item : items) out << (&item == items.data() ? "" : ", ") << write(item);
    out << ']';
  };
  switch (value.get_type()) {
    case rclcpp::PARAMETER_DOUBLE:
      out << value.get<double>();
      break;
    case rclcpp::PARAMETER_DOUBLE_ARRAY:
      list(value.get<std::vector<double>>(), [](double item) { return item; });
      break;
    case rclcpp::PARAMETER_STRING_ARRAY:
      list(value.get<std::vector<std::string>>(), [](const std::string& item) { return std::quoted(item); });
      break;
    case rclcpp::PARAMETER_NOT_SET:
      break;
    default:
      out << rclcpp::to_string(value);
  }
  return out.str();
}

// Calls `use` with `parameters` as the C interface takes them.
template <class Use>
auto with_settings(const std::vector<rclcpp::Parameter>& parameters, Use use) {
  std::vector<std::string> values;
  for (const auto& parameter : parameters) values.push_back(yaml(parameter.get_parameter_value()));
  std::vector<TautlineSetting> settings;
  for (size_t i = 0; i < values.size(); ++i) settings.push_back({parameters[i].get_name().c_str(), values[i].c_str()});
  return use(settings.data(), settings.size());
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
  std::vector<rclcpp::Parameter> given{rclcpp::Parameter("controller_plugins", std::vector<std::string>{name})};
  const auto& overrides = node.get_node_parameters_interface()->get_parameter_overrides();
  for (const auto& [key, value] : overrides) {
    if (key.rfind(name + '.', 0) == 0 || key == "tf_timeout" || key == "obstacles_timeout")
      given.emplace_back(key, value);
  }
  for (const char* key :
       {"footprint", "robot_radius", "footprint_padding", "xy_goal_tolerance", "yaw_goal_tolerance"}) {
    if (overrides.count(name + '.' + key)) {
      RCLCPP_WARN(node.get_logger(), "%s.%s has no effect: Nav2's costmap and goal checker decide it", name.c_str(),
                  key);
    }
  }
  given.push_back(node.get_parameter("controller_frequency"));
  // These serve only to warn of a costmap that does not suit the limits. Each cycle reads the costmap itself.
  for (const std::string key :
       {"footprint", "robot_radius", "footprint_padding", "width", "height", "resolution", "update_frequency"}) {
    given.emplace_back("local_costmap." + key, costmap.get_parameter(key).get_parameter_value());
  }
  Tautline* controller = with_settings(given, tautline_new);
  require(controller);
  return std::make_shared<Core>(controller);
}

Parameters::Parameters(rclcpp_lifecycle::LifecycleNode& node, std::shared_ptr<Core> core, const rclcpp::Logger& logger)
    : node_(node.get_node_parameters_interface()), core_(std::move(core)), logger_(logger) {
  declare();
  apply_changes();
  core_->with([&](Tautline* controller) { log_new_warnings(controller); });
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
    log_new_warnings(core);
  });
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

void Parameters::log_new_warnings(const Tautline* core) {
  std::set<std::string> warnings;
  for (size_t i = 0; const char* warning = tautline_warning(core, i); ++i) {
    if (!warned_.count(warning)) RCLCPP_WARN(logger_, "%s", warning);
    warnings.insert(warning);
  }
  warned_ = std::move(warnings);
}

}  // namespace tautline
