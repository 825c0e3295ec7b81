"""What a model of your own imports. Its file goes here too: see docs/extending.md."""
