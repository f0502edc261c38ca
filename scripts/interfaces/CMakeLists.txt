# Builds one stand-in: the few types that Tautline needs of a package that is not installed, the same on the wire.
# The set-up copies this file beside the definitions and gives NAME.
cmake_minimum_required(VERSION 3.16)
project(${NAME})

configure_file(package.xml.in ${PROJECT_SOURCE_DIR}/package.xml)
find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)

file(GLOB definitions RELATIVE ${PROJECT_SOURCE_DIR} msg/*.msg action/*.action)
rosidl_generate_interfaces(${NAME} ${definitions} DEPENDENCIES geometry_msgs nav_msgs std_msgs)
ament_package()
