# The papers on the report's first page, each with one score that stands for it.

papers:
  iong2022:
    name: Iong et al. 2022
    task: SYM-H, 1 h ahead
    studies: [symh]
    lead_minutes: 60
    model: gbm_i1
    link: doi:10.1029/2021SW002928
    methods: [gbm]
  wintoft2021:
    name: Wintoft and Wik 2021
    task: Present Dst, from the solar wind alone
    studies: [dst_rnn]
    lead_minutes: 0
    model: lstm_40
    baseline: ak1
    link: doi:10.3389/fspas.2021.664483
    methods: [recurrent, linear_elman]
  hu2023:
    name: Hu et al. 2023
    task: Dst in storms, 6 h ahead # the paper's headline
    studies: [dst_boosted_full, dst_arena]
    lead_minutes: 360
    model: boosted_full
    other_split: >-
      The splits differ: all our scores here are on held-out storms. We approach the published ones
      only if Dst is smoothed and the test storms are kept in training (dst_boosted_protocols), as
      in a run that the authors published. That run predates the paper, which mentions neither.
    link: doi:10.1029/2022SW003286
    methods: [gru, boosted_full, boosted]
  xu2020:
    name: Xu et al. 2020
    task: Dst, 1 h ahead
    studies: [dst_bagging]
    lead_minutes: 60
    model: bagging
    link: doi:10.3847/1538-4365/ab880e
    methods: [ann, svr, lstm, bagging]
  hu2022:
    name: Hu et al. 2022
    task: Storm or none, a day ahead
    studies: [dst_soho, dst_day_ahead]
    lead_minutes: 1560
    model: cnn_ls
    baseline: dst_now
    ours: cme_catalogue
    hindcast: true
    other_split: >-
      The paper probably scores only the rows that have images, and so does dst_soho. Without that
      study, the baselines here are on all rows of the storms, which are three times as many.
    link: arXiv:2203.11001
    methods: [cnn, cnn_ensemble]
