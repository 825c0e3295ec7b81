"""The watcher, which in each round reads the live feed, forecasts, publishes and alerts."""
