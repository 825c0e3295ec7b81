# What all studies share. Each study is a file in studies/; docs/configuration.md has every key.

mirror: null # a folder or URL that stands in for all archives
seed: 0
device: cpu
skip: [] # studies to leave out, such as [dst_soho]
