"""A node that subscribes to odometry, TF and scans, and never takes a message: what the middleware alone costs.

python3 tests/ros/floor.py NAMESPACE
"""

import signal
import sys

import rclpy
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rclpy.signals import SignalHandlerOptions
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

if __name__ == "__main__":
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("floor", namespace=sys.argv[1], start_parameter_services=False)
    for kind, topic in [(Odometry, "odom"), (TFMessage, "tf"), (LaserScan, "scan")]:
        node.create_subscription(kind, topic, print, qos_profile_sensor_data)
    signal.pause()
