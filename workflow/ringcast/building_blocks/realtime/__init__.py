"""The parts of the real-time models: what is known at a moment, its features, and its faults."""
