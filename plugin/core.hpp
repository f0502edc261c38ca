#pragma once

#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <type_traits>

#include "rclcpp/logging.hpp"
#include "rclcpp/serialized_message.hpp"
#include "tautline.h"

// Humble has one exception for every failure.
#if __has_include("nav2_core/controller_exceptions.hpp")
#include "nav2_core/controller_exceptions.hpp"
// Before Nav2 1.3.3 this stays undefined.
namespace nav2_core {
class ControllerTimedOut;
}
#else
#include "nav2_core/exceptions.hpp"
#define TAUTLINE_HUMBLE
#endif

// Lyrical has a node class of its own, and gives a controller more arguments.
#if __has_include("nav2_ros_common/lifecycle_node.hpp")
#define TAUTLINE_LYRICAL
#endif

namespace tautline {

#ifdef TAUTLINE_HUMBLE
using Failure = nav2_core::PlannerException;
using InvalidPath = Failure;
using NoValidControl = Failure;
using TfError = Failure;
using TimedOut = Failure;
#else
using Failure = nav2_core::ControllerException;
using nav2_core::InvalidPath;
using nav2_core::NoValidControl;
using TfError = nav2_core::ControllerTFError;
template <class Exception, class = void>
struct OrTfError { using type = TfError; };
template <class Exception>
struct OrTfError<Exception, std::void_t<decltype(sizeof(Exception))>> { using type = Exception; };
using TimedOut = OrTfError<nav2_core::ControllerTimedOut>::type;
#endif

// A warning that may come with every message is logged once in this time.
constexpr int WARNING_PERIOD_MS = 5000;

// Throws the cause if a call of the C interface has failed.
template <class Exception = Failure>
void require(bool succeeded) {
  if (!succeeded) throw Exception(tautline_error());
}

inline TautlineBytes bytes(const rclcpp::SerializedMessage& message) {
  return {message.get_rcl_serialized_message().buffer, message.size()};
}

// Owns the core, which the action's thread and the executor's share.
class Core {
 public:
  explicit Core(TautlineNav2* plugin) : plugin_(plugin, tautline_nav2_free) {}

  // Gives `use` the core, with no other thread at it. `use` must not touch the node's parameters: their
  // callback comes here while it holds their lock.
  template <class Use>
  auto with_plugin(Use use) {
    const std::lock_guard<std::mutex> lock(mutex_);
    return use(plugin_.get());
  }

  // The same, for the functions that any controller has.
  template <class Use>
  auto with(Use use) {
    return with_plugin([&](TautlineNav2* plugin) { return use(tautline_nav2_controller(plugin)); });
  }

  // Logs the warnings that were not there at the last call.
  void log_new_warnings(const rclcpp::Logger& logger) {
    with([&](Tautline* core) {
      std::set<std::string> warnings;
      for (size_t i = 0; const char* warning = tautline_warning(core, i); ++i) {
        if (!warned_.count(warning)) RCLCPP_WARN(logger, "%s", warning);
        warnings.insert(warning);
      }
      warned_ = std::move(warnings);
    });
  }

 private:
  std::mutex mutex_;
  std::set<std::string> warned_;
  std::unique_ptr<TautlineNav2, void (*)(TautlineNav2*)> plugin_;
};

}  // namespace tautline
