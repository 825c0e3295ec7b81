"""Writing files whole, and the versions of what is stored."""
