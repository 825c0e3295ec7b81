# The papers on the report's first page, each with one score that stands for it.

papers:
  iong2022:
    name: Iong et al. 2022
    task: SYM-H, 1 h ahead
    studies: [symh]
    lead_minutes: 60
    model: gbm_i1
  wintoft2021:
    name: Wintoft and Wik 2021
    task: Present Dst, from the wind alone
    studies: [dst_rnn]
    lead_minutes: 0
    model: lstm_40
    baseline: ak1
  hu2023:
    name: Hu et al. 2023
    task: Dst in storms, 6 h ahead # the only lead that the paper scores on whole storms
    studies: [dst_boosted_full, dst_arena]
    lead_minutes: 360
    model: boosted_full
  xu2020:
    name: Xu et al. 2020
    task: Dst, 1 h ahead
    studies: [dst_bagging]
    lead_minutes: 60
    model: bagging
  hu2022:
    name: Hu et al. 2022
    task: Storm or none, a day ahead
    studies: [dst_soho, dst_day_ahead]
    lead_minutes: 1560
    model: cnn_ls
    baseline: dst_now
    ours: cme_catalogue
    hindcast: true
