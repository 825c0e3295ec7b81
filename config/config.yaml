# What all studies share. Each study is a file in studies/; docs/configuration.md has every key.

mirror: null # a folder or URL that stands in for all archives
seed: 0
device: cpu
skip: [] # studies to leave out

models:
  persistence: { method: persistence, memory_mb: 600, minutes: 2 }
  burton: { method: burton, memory_mb: 600, minutes: 2 }
