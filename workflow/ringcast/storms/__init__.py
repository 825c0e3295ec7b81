"""Finding storms, and how well each is measured."""
