"""Runs a controller against ROS 2. `docs/ros.md` describes it. Nothing else imports this.

ROS is imported where it is used, so that tools which load every module work without it.
"""

from gocos_pl.ros.bindings import Action, Service, Topic
from gocos_pl.ros.bridge import RosBridge
from gocos_pl.ros.spinning import RosError

__all__ = ["Action", "RosBridge", "RosError", "Service", "Topic"]
