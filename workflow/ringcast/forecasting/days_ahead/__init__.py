"""The work of `ringcast outlook`: the probability of a storm on each of the next three days."""
