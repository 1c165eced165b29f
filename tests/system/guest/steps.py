"""Runs the step that the argument names."""
import sys

import steps_bluetooth
import steps_sensors
import steps_service

name = sys.argv[1]
next(vars(module)[name] for module in (steps_service, steps_bluetooth, steps_sensors) if name in vars(module))()
