"""The public path of `NetworkModel`, which models/base.py cannot offer without torch."""
