// ROS parameters in the form that the C interface takes.
#pragma once

#include <iomanip>
#include <locale>
#include <sstream>
#include <string>
#include <vector>

#include "rclcpp/parameter.hpp"
#include "tautline.h"

namespace tautline {

// A value as YAML. rclcpp's own text rounds numbers and follows the locale.
inline std::string yaml(const rclcpp::ParameterValue& value) {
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

}  // namespace tautline
