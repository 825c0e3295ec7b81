"""What a method's file imports to be a model. See docs/extending.md."""

from ringcast.building_blocks.interface import Forecast, Model, PerLeadModel, Task

__all__ = ["Forecast", "Model", "PerLeadModel", "Task"]
