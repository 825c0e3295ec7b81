"""What a method's file imports to be a torch network. See docs/extending.md."""

from ringcast.building_blocks.neural.network_model import NetworkModel, Scaler, require_validation

__all__ = ["NetworkModel", "Scaler", "require_validation"]
