# Wintoft and Wik (2021), doi:10.3389/fspas.2021.664483

studies:
  dst_rnn:
    <<: &years
      series: omni_1h
      leads_minutes: [0]
      gaps: { method: linear, limit_minutes: 1440 }
      margin_days: 15
      split: # Tables 1 and 2
        kind: years
        blocks:
          - [1995, 2003, 2006, 2010]
          - [2001, 2002, 2009, 2011]
          - [1998, 2004, 2008, 2012]
          - [1996, 2000, 2013, 2015]
          - [1997, 1999, 2005, 2014]
        validation: [3, 3, 2, 2, 2]
    title: Dst from the solar wind alone (Wintoft and Wik 2021)
    models: [ak1, elman, gru_10, gru_50, lstm_10, lstm_40, ringcast]
    baselines: [ak1]
    settings: { ringcast: { use_index: false, repeats: 1 } }
    published: config/published/dst_rnn.tsv
    analyses:
      fit_error: &papers [gru_10, gru_50, lstm_10, lstm_40]
      constants: [linear_elman]
      quiet_wind: [gru_50]
    sections:
      - { name: fit_errors, models: *papers }
      - { name: scatter, models: *papers }
      - { name: by_intensity }
      - { name: bands, models: [gru_50] }
      - { name: seasons, models: [gru_50] }
      - { name: constants, models: [linear_elman] }

models:
  ak1: { method: ak1 }
  linear_elman: { method: linear_elman }
  elman: { method: recurrent, cell: elman, units: 10, steps: 2000, learning_rate: 0.015 }
  gru_10: { method: recurrent, cell: gru, units: 10, steps: 1200, learning_rate: 0.03 }
  lstm_10: { method: recurrent, cell: lstm, units: 10, steps: 2000, learning_rate: 0.03 }
  gru_50:
    <<: &dropout { method: recurrent, recurrent_dropout: 0.5, hidden_dropout: 0.5, passes: 100 }
    cell: gru
    units: 50
    target_sigmas: 5 # its tanh saturates at the default
    steps: 1500
    learning_rate: 0.02
  lstm_40: { <<: *dropout, cell: lstm, units: 40, steps: 4000, learning_rate: 0.015 }
