only_own_studies: true # the built-in ones run only when you name them

studies:
  my_study:
    title: My network against a ridge regression
    series: omni_1h
    leads_minutes: [60, 180]
    detect: { days: [2001-01-10, 2002-12-20], threshold: -100 }
    split: { kind: groups, groups: 3 }
    models: [persistence, ridge, network]
    baselines: [persistence]

models:
  ridge: { method: sklearn, estimator: sklearn.linear_model.Ridge, inputs: [dst, es, kp], history_hours: 3 }
  network: { method: network, history_hours: 6 }
