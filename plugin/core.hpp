#pragma once

#include <memory>
#include <mutex>
#include <set>
#include <string>

#include "rclcpp/logging.hpp"
#include "tautline.h"

// Humble has one exception for every failure.
#if __has_include("nav2_core/controller_exceptions.hpp")
#include "nav2_core/controller_exceptions.hpp"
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
#else
using Failure = nav2_core::ControllerException;
using nav2_core::InvalidPath;
using nav2_core::NoValidControl;
using TfError = nav2_core::ControllerTFError;
#endif

// A warning that may come with every message is logged once in this time.
constexpr int WARNING_PERIOD_MS = 5000;

// Throws the cause if a call of the C interface has failed.
template <class Exception = Failure>
void require(bool succeeded) {
  if (!succeeded) throw Exception(tautline_error());
}

// Owns a controller, which the action's thread and the executor's share.
class Core {
 public:
  explicit Core(Tautline* controller) : controller_(controller, tautline_free) {}

  // Gives `use` the controller, with no other thread at it. `use` must not touch the node's parameters: their
  // callback comes here while it holds their lock.
  template <class Use>
  auto with(Use use) {
    const std::lock_guard<std::mutex> lock(mutex_);
    return use(controller_.get());
  }

  // Logs the warnings about the parameters that were not there at the last call.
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
  std::unique_ptr<Tautline, void (*)(Tautline*)> controller_;
};

}  // namespace tautline
