# Builds the controller plugin for Nav2's controller_server. The top CMakeLists.txt includes this after the messages.
find_package(nav2_core QUIET)
if(NOT nav2_core_FOUND AND TAUTLINE_PLUGIN_ONLY)
  message(FATAL_ERROR "TAUTLINE_PLUGIN_ONLY is on, but nav2_core was not found. Install Nav2, and source ROS 2.")
elseif(NOT nav2_core_FOUND)
  message(NOTICE "nav2_core was not found, so the Nav2 plugin tautline::Controller is not built. The node does not need it.")
  return()
endif()

set(plugin_dependencies geometry_msgs nav2_core nav2_costmap_2d nav_msgs pluginlib rcl_interfaces rclcpp rclcpp_lifecycle tf2 tf2_ros)
foreach(package ${plugin_dependencies})
  find_package(${package} REQUIRED)
endforeach()

set(core_library ${TAUTLINE_CARGO_TARGET_DIR}/release/libtautline.a)
add_custom_target(tautline_core
  COMMAND ${CMAKE_COMMAND} -E env ${cargo_environment}
    ${CARGO} rustc ${cargo_options} --no-default-features --lib --crate-type staticlib
  BYPRODUCTS ${core_library}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Building the core for the Nav2 plugin with cargo"
  VERBATIM)

add_library(tautline_controller SHARED
  plugin/controller.cpp plugin/cycle.cpp plugin/inputs.cpp plugin/outputs.cpp plugin/parameters.cpp plugin/smoother.cpp)
add_dependencies(tautline_controller tautline_core)
# Each file would spend nearly all its time on the same ROS headers.
set_target_properties(tautline_controller PROPERTIES UNITY_BUILD ON)
# Lyrical's Nav2, the first with nav2_ros_common, has headers that need C++20 and does not say so.
find_package(nav2_ros_common QUIET)
target_compile_features(tautline_controller PRIVATE cxx_std_$<IF:$<BOOL:${nav2_ros_common_FOUND}>,20,17>)
target_compile_options(tautline_controller PRIVATE -Wall -Wextra $<$<CONFIG:>:-O2>)
target_include_directories(tautline_controller PRIVATE include)
# Nav2 exports a target for nav2_core from Kilted on, and Lyrical no longer has the older way.
if(TARGET nav2_core::nav2_core)
  target_link_libraries(tautline_controller
    nav2_core::nav2_core nav2_costmap_2d::nav2_costmap_2d_core pluginlib::pluginlib rclcpp::rclcpp
    rclcpp_lifecycle::rclcpp_lifecycle tf2::tf2 tf2_ros::tf2_ros
    ${geometry_msgs_TARGETS} ${nav_msgs_TARGETS} ${rcl_interfaces_TARGETS})
else()
  ament_target_dependencies(tautline_controller SYSTEM ${plugin_dependencies})
endif()
target_link_libraries(tautline_controller ${core_library} ${CMAKE_DL_LIBS} m pthread)
# The core's symbols stay private. nodelete keeps its code mapped for its worker threads when pluginlib unloads it.
target_link_options(tautline_controller PRIVATE LINKER:--exclude-libs,libtautline.a LINKER:--gc-sections LINKER:-z,nodelete)

install(TARGETS tautline_controller LIBRARY DESTINATION lib)
pluginlib_export_plugin_description_file(nav2_core plugin/tautline_plugin.xml)
