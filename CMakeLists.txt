cmake_minimum_required(VERSION 3.16)
project(tautline)

option(TAUTLINE_MESSAGES_ONLY "Build the messages and nothing else" OFF)
# r2r, the node's ROS client, does not know Kilted.
string(COMPARE EQUAL "$ENV{ROS_DISTRO}" kilted lacks_r2r)
option(TAUTLINE_PLUGIN_ONLY "Build the messages and the Nav2 plugin, without the programs and r2r" ${lacks_r2r})
set(TAUTLINE_VENDOR_DIR ${PROJECT_SOURCE_DIR}/vendor CACHE PATH "What `cargo vendor` made. If it exists, the build is offline")
set(TAUTLINE_CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where cargo builds")

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB messages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} msg/*.msg)
rosidl_generate_interfaces(tautline ${messages} DEPENDENCIES geometry_msgs std_msgs)
ament_export_dependencies(rosidl_default_runtime)

if(NOT TAUTLINE_MESSAGES_ONLY)
  include(scripts/lib/find_cargo.cmake)
  set(cargo_environment RUSTC=${RUSTC})
  set(cargo_options --quiet --release --locked --target-dir ${TAUTLINE_CARGO_TARGET_DIR})
  if(IS_DIRECTORY ${TAUTLINE_VENDOR_DIR})
    file(WRITE ${PROJECT_BINARY_DIR}/vendor.toml
      "source.crates-io.replace-with = 'vendored'\nsource.vendored.directory = '${TAUTLINE_VENDOR_DIR}'\n")
    list(APPEND cargo_options --offline --config ${PROJECT_BINARY_DIR}/vendor.toml)
  endif()
  include(plugin/plugin.cmake)
endif()

if(NOT TAUTLINE_MESSAGES_ONLY AND NOT TAUTLINE_PLUGIN_ONLY)
  # r2r would leave a missing package out without a word.
  foreach(package bond diagnostic_msgs lifecycle_msgs map_msgs nav2_msgs rosgraph_msgs tf2_msgs visualization_msgs)
    find_package(${package} REQUIRED)
  endforeach()

  # r2r finds messages only in a prefix, and ours are not installed yet, so this lays one over the build folder.
  # Its name follows the definitions, because r2r generates afresh only when a prefix's name changes.
  set(revision "")
  foreach(message ${messages})
    file(READ ${message} definition)
    string(MD5 revision "${revision}${definition}")
  endforeach()
  set(stage ${PROJECT_BINARY_DIR}/stage-${revision})
  list(JOIN messages "\n" index)
  file(WRITE ${stage}/share/ament_index/resource_index/rosidl_interfaces/tautline "${index}\n")
  file(CREATE_LINK ${PROJECT_BINARY_DIR} ${stage}/lib SYMBOLIC)

  add_custom_target(tautline_programs ALL
    COMMAND ${CMAKE_COMMAND} -E env ${cargo_environment}
      "AMENT_PREFIX_PATH=${stage}:$ENV{AMENT_PREFIX_PATH}"
      "LD_LIBRARY_PATH=${stage}/lib:$ENV{LD_LIBRARY_PATH}"
      "CMAKE_INCLUDE_DIRS=${PROJECT_BINARY_DIR}/rosidl_generator_c:${PROJECT_BINARY_DIR}/rosidl_typesupport_introspection_c"
      ${CARGO} build ${cargo_options} --features ros --bins
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMENT "Building tautline and tautline-node with cargo"
    VERBATIM)
  add_dependencies(tautline_programs tautline)

  set(programs ${TAUTLINE_CARGO_TARGET_DIR}/release/tautline ${TAUTLINE_CARGO_TARGET_DIR}/release/tautline-node)
  install(PROGRAMS ${programs} DESTINATION lib/tautline)
  install(PROGRAMS ${programs} DESTINATION bin)
  install(DIRECTORY config courses launch DESTINATION share/tautline PATTERN __pycache__ EXCLUDE)
endif()

ament_package()
