# Your network beside the papers' methods, on the storms of 2019 to 2024.
# Run it with `ringcast run my_leaderboard`.

studies:
  my_leaderboard:
    title: My network in solar cycle 25
    like: dst_cycle25 # its data, folds, lead times and models
    models: [network] # added to those
    without: [lstm_40] # it sees no Dst, unlike the others
    optional: true
