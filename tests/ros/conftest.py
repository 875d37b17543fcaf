"""These tests need rclpy, and `make test-ros` runs them."""

import os

import pytest
import rclpy
from rclpy.signals import SignalHandlerOptions


@pytest.fixture(scope="session", autouse=True)
def ros(tmp_path_factory):
    with open("/proc/net/route") as routes:
        if routes.readlines()[1:]:
            pytest.exit("ROS could reach other machines from here; run `make test-ros`", 2)
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros"))
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.try_shutdown()
