"""The base classes and training tools for a model of your own. See docs/extending.md."""
