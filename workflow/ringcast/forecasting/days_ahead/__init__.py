"""The work of `ringcast outlook`: the chance of a storm on each of the next three days."""
