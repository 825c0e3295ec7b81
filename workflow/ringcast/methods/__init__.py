"""The built-in methods, a folder for each family. methods.toml says where each one is."""
