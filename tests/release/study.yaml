# The study whose files are stored in simulated/study/.

simulated: true

studies:
  pinned:
    series: ace_5min
    catalogue: storms.tsv
    leads_minutes: [60]
    margin_days: 1
    split: { kind: fixed }
    models: [persistence, trees]
    baselines: [persistence]
    analyses: { contributions: [trees] }

models:
  trees: { method: gbm, inputs: [bz, speed], trees: 20, learning_rate: 0.3 }
