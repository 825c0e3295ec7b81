"""What a model of your own imports. See docs/extending.md."""
