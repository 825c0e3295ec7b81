"""Base classes for torch models, kept apart so that no other model has to import torch."""
