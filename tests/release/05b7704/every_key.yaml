archives: {cdaw: null, donki: null, jsoc: null, sdac: null, spdf: null}
delete_raw_frames: false
device: cpu
images: null
mirror: null
models:
  ak1: {cut_down: false, device: null, folds_per_job: 1, memory_mb: 1000, method: ak1, minutes: 10, threads: 1}
  ann:
    batch: 250
    cut_down: false
    device: null
    folds_per_job: 1
    inputs: [b, bz_gse, temperature, density, speed, pressure, ey]
    l2: [0.0001, 0.0003, 0.001]
    learners: 16
    learning_rate: 0.003
    memory_mb: 1000
    method: ann
    minutes: 10
    steps: 10000
    threads: 1
    units: [5.0, 200.0]
    window_hours: 24
  archive_way:
    batch: 128
    cut_down: false
    device: null
    dropout: 0.15
    epochs: 4.0
    folds_per_job: 1
    inputs: []
    learning_rate: 0.008
    memory_hours: 162.0
    memory_mb: 2500
    method: archive_way
    minutes: 20
    network_share: 0.65
    patchy_wind: false
    repeats: 2
    steps: [400, 3000]
    threads: 1
    trees: 50
    units: 64
    use_index: true
    weight_decay: 0.5
  bagging:
    cut_down: false
    device: null
    families: [ann, svr, lstm]
    folds_per_job: 1
    memory_mb: 1000
    method: bagging
    minutes: 10
    threads: 1
  boosted: {base: gru, batch: 512, criterion: z_score, cut_down: true, device: null, folds_per_job: 11, memory_mb: 1000, method: boosted, minutes: 3, rounds: 5, steps: 30, threads: 1}
  boosted_error: {base: gru, batch: 512, criterion: error, cut_down: true, device: null, folds_per_job: 11, memory_mb: 1000, method: boosted, minutes: 3, rounds: 5, steps: 30, threads: 1}
  boosted_full:
    batch: 256
    criterion: z_score
    cut_down: false
    device: null
    folds_per_job: 3
    inputs: [density, speed, b, bz, clock_angle, dipole_tilt]
    layers: 2
    learning_rate: 0.02
    memory_mb: 1000
    method: boosted_full
    minutes: 10
    rounds: 5
    sigma_steps: 40
    steps: 300
    storm_weight: 1.0
    threads: 1
    units: 32
    window_hours: 6
  boosted_sigma: {base: gru, batch: 512, criterion: sigma, cut_down: true, device: null, folds_per_job: 11, memory_mb: 1000, method: boosted, minutes: 3, rounds: 5, steps: 30, threads: 1}
  burton: {cut_down: false, device: null, folds_per_job: 33, memory_mb: 600, method: burton, minutes: 2, oldest_hours: 6.0, threads: 1}
  climatology: {cut_down: false, device: null, folds_per_job: 33, memory_mb: 400, method: climatology, minutes: 2, threads: 1}
  cme_catalogue: {cut_down: false, days: 3, device: null, folds_per_job: 33, memory_mb: 400, method: cme_catalogue, minutes: 2, threads: 1}
  cnn:
    batch: 32
    channels: [16, 32, 64]
    cut_down: false
    device: null
    epochs: 100
    folds_per_job: 1
    l1: 1.0e-06
    l2: 1.0e-05
    learning_rate: 0.0001
    memory_mb: 3000
    method: cnn
    minutes: 600
    size: 256
    threads: 1
    weight_decay: 0.01
  cnn_constant: {combine: constant, cut_down: false, device: null, folds_per_job: 1, memory_mb: 2000, method: cnn_ensemble, minutes: 15, network: cnn, threads: 1}
  cnn_ls: {combine: ls, cut_down: false, device: null, folds_per_job: 1, memory_mb: 2000, method: cnn_ensemble, minutes: 15, network: cnn, threads: 1}
  cnn_single: {combine: single, cut_down: false, device: null, folds_per_job: 1, memory_mb: 2000, method: cnn_ensemble, minutes: 15, network: cnn, threads: 1}
  cnn_svr: {combine: svr, cut_down: false, device: null, folds_per_job: 1, memory_mb: 2000, method: cnn_ensemble, minutes: 15, network: cnn, threads: 1}
  dst_now: {cut_down: false, device: null, folds_per_job: 33, memory_mb: 400, method: dst_now, minutes: 2, threads: 1}
  elman:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.015
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 3
    steps: 2000
    target_sigmas: 1.5
    threads: 1
    units: 10
    unrolled: 40
  elman_120h:
    batch: 64
    calendar: false
    cell: elman
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 12000
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  elman_12h:
    batch: 64
    calendar: false
    cell: elman
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 12
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  elman_20_d00:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  elman_20_d53:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  elman_20_d55:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  elman_24h:
    batch: 64
    calendar: false
    cell: elman
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 24
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  elman_48h:
    batch: 64
    calendar: false
    cell: elman
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 48
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  elman_50_d00:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  elman_50_d53:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  elman_50_d55:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  elman_5_d00:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  elman_5_d53:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  elman_5_d55:
    batch: 64
    calendar: true
    cell: elman
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  elman_6h:
    batch: 64
    calendar: false
    cell: elman
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 6
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  gbm:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 6.0
    inputs: [bx, by, bz, vx, density, temperature, pressure, es]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 6.0
  gbm_bz:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 1.0
    inputs: [bz, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 2.0
  gbm_bz_wind:
    bins: 64
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 0.0
    inputs: [bz, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 3000
    method: gbm
    min_child_weight: 2.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 291
    wind_hours: 30.0
  gbm_es:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 1.0
    inputs: [es_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 2.0
  gbm_es_wind:
    bins: 64
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 0.0
    inputs: [es_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 3000
    method: gbm
    min_child_weight: 2.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 291
    wind_hours: 30.0
  gbm_ey:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 1.0
    inputs: [ey_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 2.0
  gbm_ey_wind:
    bins: 64
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 0.0
    inputs: [ey_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 3000
    method: gbm
    min_child_weight: 2.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 291
    wind_hours: 30.0
  gbm_i1:
    bins: 256
    column_share: 0.78
    cut_down: false
    dart: false
    device: null
    folds_per_job: 11
    index_hours: 1.0
    inputs: [bx, by, bz]
    learning_rate: 0.072
    max_depth: 4
    memory_mb: 1000
    method: gbm
    min_child_weight: 4.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 84
    wind_hours: 2.0
  gbm_i2:
    bins: 64
    column_share: 0.78
    cut_down: false
    dart: false
    device: null
    folds_per_job: 11
    index_hours: 0.0
    inputs: [bx, by, bz]
    learning_rate: 0.072
    max_depth: 4
    memory_mb: 3000
    method: gbm
    min_child_weight: 4.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 84
    wind_hours: 30.0
  gbm_i3:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 1.0
    inputs: [bx, by, bz, vx, density, temperature, pressure_vx, es_vx]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 2.0
  gbm_i4:
    bins: 64
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 0.0
    inputs: [bx, by, bz, vx, density, temperature, pressure_vx, es_vx]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 3000
    method: gbm
    min_child_weight: 2.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 291
    wind_hours: 30.0
  gbm_three:
    bins: 256
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 1.0
    inputs: [bz, es_vx, pressure_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 1000
    method: gbm
    min_child_weight: 2.0
    minutes: 10
    row_stride: 1
    threads: 1
    trees: 291
    wind_hours: 2.0
  gbm_three_wind:
    bins: 64
    column_share: 0.894
    cut_down: false
    dart: false
    device: null
    folds_per_job: 1
    index_hours: 0.0
    inputs: [bz, es_vx, pressure_vx, density, temperature]
    learning_rate: 0.147
    max_depth: 3
    memory_mb: 3000
    method: gbm
    min_child_weight: 2.0
    minutes: 30
    row_stride: 3
    threads: 1
    trees: 291
    wind_hours: 30.0
  gru:
    batch: 256
    cut_down: false
    device: null
    folds_per_job: 11
    inputs: [density, speed, b, bz, clock_angle, dipole_tilt]
    layers: 2
    learning_rate: 0.01
    memory_mb: 1000
    method: gru
    minutes: 3
    sigma_steps: 80
    steps: 600
    threads: 1
    units: 32
    window_hours: 6
  gru_10:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.03
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 3
    steps: 1200
    target_sigmas: 1.5
    threads: 1
    units: 10
    unrolled: 40
  gru_120h:
    batch: 64
    calendar: false
    cell: gru
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.01
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 12000
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  gru_12h:
    batch: 64
    calendar: false
    cell: gru
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.01
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 12
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  gru_20_d00:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  gru_20_d53:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  gru_20_d55:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  gru_24h:
    batch: 64
    calendar: false
    cell: gru
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.01
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 24
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  gru_48h:
    batch: 64
    calendar: false
    cell: gru
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.01
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 48
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  gru_50:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 100
    recurrent_dropout: 0.5
    scaling: standard
    starts: 3
    steps: 1500
    target_sigmas: 5.0
    threads: 1
    units: 50
    unrolled: 40
  gru_50_d00:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  gru_50_d53:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  gru_50_d55:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  gru_5_d00:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  gru_5_d53:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  gru_5_d55:
    batch: 64
    calendar: true
    cell: gru
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  gru_6h:
    batch: 64
    calendar: false
    cell: gru
    cut_down: false
    device: null
    favour_storms: true
    folds_per_job: 1
    gate_penalty: 0.01
    hidden_dropout: 0.0
    inputs: [bz, density, speed]
    learning_rate: 0.01
    memory_hours: 6
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: soap
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 1500
    target_sigmas: 40.0
    threads: 1
    units: 20
    unrolled: 40
  last_dst: {cut_down: false, device: null, folds_per_job: 1, memory_mb: 800, method: last_dst, minutes: 2, threads: 1}
  linear_elman: {cut_down: false, device: null, folds_per_job: 1, memory_mb: 1000, method: linear_elman, minutes: 10, steps: 1000, threads: 1}
  lstm:
    batch: 100
    cut_down: false
    device: null
    folds_per_job: 1
    inputs: [b, bz_gse, temperature, density, speed, pressure, ey]
    learners: 12
    learning_rate: 0.005
    memory_mb: 1000
    method: lstm
    minutes: 10
    steps: 3000
    threads: 1
    units: [5.0, 100.0]
    window_hours: 24
  lstm_10:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.03
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 3
    steps: 2000
    target_sigmas: 1.5
    threads: 1
    units: 10
    unrolled: 40
  lstm_20_d00:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  lstm_20_d53:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  lstm_20_d55:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 20
    unrolled: 40
  lstm_40:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.015
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 100
    recurrent_dropout: 0.5
    scaling: standard
    starts: 3
    steps: 4000
    target_sigmas: 1.5
    threads: 1
    units: 40
    unrolled: 40
  lstm_50_d00:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  lstm_50_d53:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  lstm_50_d55:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 50
    unrolled: 40
  lstm_5_d00:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.0
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.0
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  lstm_5_d53:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.3
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  lstm_5_d55:
    batch: 64
    calendar: true
    cell: lstm
    cut_down: false
    device: null
    favour_storms: false
    folds_per_job: 1
    gate_penalty: 0.0
    hidden_dropout: 0.5
    inputs: [b, by, bz, density, speed]
    learning_rate: 0.02
    memory_hours: 120
    memory_mb: 1000
    method: recurrent
    minutes: 10
    optimiser: adam
    passes: 0
    recurrent_dropout: 0.5
    scaling: standard
    starts: 1
    steps: 600
    target_sigmas: 1.5
    threads: 1
    units: 5
    unrolled: 40
  persistence: {cut_down: false, device: null, folds_per_job: 33, memory_mb: 600, method: persistence, minutes: 2, oldest_hours: 6.0, threads: 1}
  ringcast:
    batch: 128
    cut_down: false
    device: null
    dropout: 0.15
    epochs: 4.0
    folds_per_job: 6
    inputs: []
    learning_rate: 0.008
    memory_hours: 162.0
    memory_mb: 2500
    method: ringcast
    minutes: 20
    network_share: 0.65
    patchy_wind: false
    repeats: 2
    steps: [400, 3000]
    threads: 1
    trees: 50
    units: 64
    use_index: true
    weight_decay: 0.5
  ringcast_outlook:
    calm_alarm_share: 0.065
    cut_down: false
    device: null
    folds_per_job: 1
    inner_folds: 3
    memory_mb: 1000
    method: ringcast_outlook
    milder_levels: [0.8, 0.6]
    minutes: 5
    penalties: [10.0, 30.0, 100.0]
    threads: 1
  ringcast_realtime: {batch: 256, cut_down: false, device: null, dropout: 0.03, folds_per_job: 1, learning_rate: 0.006, memory_mb: 3000, method: ringcast_realtime, minutes: 30, network_share: 0.6, repeats: 2,
    steps: 4000, threads: 1, trees: 150, units: 96, weight_decay: 0.4}
  ringcast_three_days:
    cmes: true
    cut_down: false
    device: null
    folds_per_job: 1
    further_levels: [-50]
    learned_levels: [-40, -70]
    memory_mb: 800
    method: ringcast_three_days
    minutes: 3
    penalty: 300.0
    state: all
    threads: 1
  ringcast_wind:
    batch: 128
    cut_down: false
    device: null
    dropout: 0.15
    epochs: 4.0
    folds_per_job: 1
    inputs: []
    learning_rate: 0.008
    memory_hours: 162.0
    memory_mb: 2500
    method: ringcast
    minutes: 20
    network_share: 0.65
    patchy_wind: false
    repeats: 2
    steps: [400, 3000]
    threads: 1
    trees: 50
    units: 64
    use_index: false
    weight_decay: 0.5
  svr:
    batch: 250
    cut_down: false
    device: null
    epsilon: 0.3
    folds_per_job: 1
    inputs: [b, bz_gse, temperature, density, speed, pressure, ey]
    landmarks: 300
    learners: 12
    memory_mb: 1000
    method: svr
    minutes: 10
    penalty: [1.0, 100.0]
    steps: 1500
    threads: 1
    window_hours: 24
  three_days_climatology:
    cmes: false
    cut_down: false
    device: null
    folds_per_job: 1
    further_levels: [-50]
    learned_levels: [-40, -70]
    memory_mb: 800
    method: ringcast_three_days
    minutes: 3
    penalty: 300.0
    state: none
    threads: 1
  three_days_recurrence:
    cmes: false
    cut_down: false
    device: null
    folds_per_job: 1
    further_levels: [-50]
    learned_levels: [-40, -70]
    memory_mb: 800
    method: ringcast_three_days
    minutes: 3
    penalty: 300.0
    state: recurrence
    threads: 1
  three_days_without_cmes:
    cmes: false
    cut_down: false
    device: null
    folds_per_job: 1
    further_levels: [-50]
    learned_levels: [-40, -70]
    memory_mb: 800
    method: ringcast_three_days
    minutes: 3
    penalty: 300.0
    state: all
    threads: 1
names:
  ak1: [AK1 equation, 'The ring-current equation AK1 of O''Brien and McPherron, from the wind alone']
  ann: [Bagged ANNs, 'Feed-forward networks, each trained on its own bootstrap sample']
  archive_way: [ringcast for archives, 'Our model for clean archives, given a live feed, so without its newest wind or index']
  bagging: [Bagging ensemble, 'The method of Xu et al.: all bagged ANNs, SVRs and LSTMs together']
  boosted: [Cut-down boosting, 'Boosting of output layers only, for speed; not the paper''s method']
  boosted_error: [Cut-down boosting by error, 'Cut-down boosting that ranks rows by their error, in place of their z-score']
  boosted_full: [Boosted GRUs, 'The method of Hu et al. (2023): GRUs trained in turn on the rows that the last one found hard']
  boosted_sigma: ["Cut-down boosting by \u03C3", 'Cut-down boosting that ranks rows by their expected error, in place of their z-score']
  burton: [Burton equation, 'The ring-current equation AK2 of O''Brien and McPherron, run forward from the last observed index']
  climatology: [Climatology, Always gives the share of training hours that were in a storm]
  cme_catalogue: [CME speeds, 'A storm''s chance from the fastest recent CMEs; a hindcast, since the catalogue appears months later']
  cnn: [Image network, A convolutional network on three kinds of SoHO image of the Sun]
  cnn_constant: ['Images: mean', The mean of the image network's last 12 forecasts of one moment]
  cnn_ls: ['Images: least squares', 'The method of Hu et al. (2022): the image network''s last 12 forecasts, combined by least squares']
  cnn_single: ['Images: newest', The image network's forecast from the newest images alone]
  cnn_svr: ['Images: SVR', 'The image network''s last 12 forecasts, combined by support vector regression']
  collado2023: [Collado-Villaverde 2023, "The forecasts that Collado-Villaverde, Mu\xF1oz and Cid published, from their neural network"]
  dst_now: [Present Dst, A storm's chance by logistic regression on the present Dst and wind]
  elman: [Elman network, 'A plain recurrent network of 10 units, on the wind alone']
  elman_120h: [Elman with 120 h, An Elman network that sees the last 120 h of wind]
  elman_12h: [Elman with 12 h, An Elman network that sees the last 12 h of wind]
  elman_20_d00: [Elman-20, An Elman network of 20 units with no dropout]
  elman_20_d53: [Elman-20 with dropout 0.5/0.3, An Elman network of 20 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  elman_20_d55: [Elman-20 with dropout 0.5/0.5, An Elman network of 20 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  elman_24h: [Elman with 24 h, An Elman network that sees the last 24 h of wind]
  elman_48h: [Elman with 48 h, An Elman network that sees the last 48 h of wind]
  elman_50_d00: [Elman-50, An Elman network of 50 units with no dropout]
  elman_50_d53: [Elman-50 with dropout 0.5/0.3, An Elman network of 50 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  elman_50_d55: [Elman-50 with dropout 0.5/0.5, An Elman network of 50 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  elman_5_d00: [Elman-5, An Elman network of 5 units with no dropout]
  elman_5_d53: [Elman-5 with dropout 0.5/0.3, An Elman network of 5 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  elman_5_d55: [Elman-5 with dropout 0.5/0.5, An Elman network of 5 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  elman_6h: [Elman with 6 h, An Elman network that sees the last 6 h of wind]
  gbm: [Boosted trees, 'The method of Iong et al., applied to Dst, on the wind and the past index']
  gbm_bz: ['Trees: Bz + index', 'Boosted trees on Bz, density, temperature and past SYM-H']
  gbm_bz_wind: ['Trees: Bz without index', 'Boosted trees on Bz, density and temperature']
  gbm_es: ['Trees: Es + index', 'Boosted trees on Es, the part of Ey from a southward field, with density, temperature and past SYM-H']
  gbm_es_wind: ['Trees: Es without index', 'Boosted trees on Es, density and temperature']
  gbm_ey: ['Trees: Ey + index', 'Boosted trees on the electric field Ey, density, temperature and past SYM-H']
  gbm_ey_wind: ['Trees: Ey without index', 'Boosted trees on Ey, density and temperature']
  gbm_i1: ['Trees: field + index', Boosted trees on the magnetic field and past SYM-H (input set I1 of Iong et al.)]
  gbm_i2: ['Trees: field only', Boosted trees on the magnetic field alone (input set I2 of Iong et al.)]
  gbm_i3: ['Trees: wind + index', 'Boosted trees on the field, the plasma and past SYM-H (input set I3 of Iong et al.)']
  gbm_i4: ['Trees: wind only', 'Boosted trees on the field and the plasma, without SYM-H (input set I4 of Iong et al.)']
  gbm_three: ['Trees: Bz + Es + P + index', 'Boosted trees on Bz, Es, pressure, density, temperature and past SYM-H']
  gbm_three_wind: ['Trees: Bz + Es + P without index', 'Boosted trees on Bz, Es, pressure, density and temperature']
  gru: [Single GRU, One gated recurrent network on the wind and past Dst; what boosting has to beat]
  gru_10: [GRU of 10 units, 'A gated recurrent network, on the wind alone']
  gru_120h: [GRU with 120 h, A GRU that sees the last 120 h of wind]
  gru_12h: [GRU with 12 h, A GRU that sees the last 12 h of wind]
  gru_20_d00: [GRU-20, A GRU of 20 units with no dropout]
  gru_20_d53: [GRU-20 with dropout 0.5/0.3, A GRU of 20 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  gru_20_d55: [GRU-20 with dropout 0.5/0.5, A GRU of 20 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  gru_24h: [GRU with 24 h, A GRU that sees the last 24 h of wind]
  gru_48h: [GRU with 48 h, A GRU that sees the last 48 h of wind]
  gru_50: [GRU of 50 units, 'A gated recurrent network with dropout, on the wind alone']
  gru_50_d00: [GRU-50, A GRU of 50 units with no dropout]
  gru_50_d53: [GRU-50 with dropout 0.5/0.3, A GRU of 50 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  gru_50_d55: [GRU-50 with dropout 0.5/0.5, A GRU of 50 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  gru_5_d00: [GRU-5, A GRU of 5 units with no dropout]
  gru_5_d53: [GRU-5 with dropout 0.5/0.3, A GRU of 5 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  gru_5_d55: [GRU-5 with dropout 0.5/0.5, A GRU of 5 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  gru_6h: [GRU with 6 h, A GRU that sees the last 6 h of wind]
  last_dst: [Last known Dst, Repeats the newest Dst that has been published]
  linear_elman: [Linear Elman network, 'One linear unit, whose weights are a coupling and a decay time']
  lstm: [Bagged LSTMs, 'Long short-term memory networks, each trained on its own bootstrap sample']
  lstm_10: [LSTM of 10 units, 'A long short-term memory network, on the wind alone']
  lstm_20_d00: [LSTM-20, An LSTM of 20 units with no dropout]
  lstm_20_d53: [LSTM-20 with dropout 0.5/0.3, An LSTM of 20 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  lstm_20_d55: [LSTM-20 with dropout 0.5/0.5, An LSTM of 20 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  lstm_40: [LSTM of 40 units, 'A long short-term memory network with dropout, on the wind alone']
  lstm_50_d00: [LSTM-50, An LSTM of 50 units with no dropout]
  lstm_50_d53: [LSTM-50 with dropout 0.5/0.3, An LSTM of 50 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  lstm_50_d55: [LSTM-50 with dropout 0.5/0.5, An LSTM of 50 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  lstm_5_d00: [LSTM-5, An LSTM of 5 units with no dropout]
  lstm_5_d53: [LSTM-5 with dropout 0.5/0.3, An LSTM of 5 units with dropout of 0.5 (recurrent) and 0.3 (hidden)]
  lstm_5_d55: [LSTM-5 with dropout 0.5/0.5, An LSTM of 5 units with dropout of 0.5 (recurrent) and 0.5 (hidden)]
  persistence: [Persistence, Repeats the last observed value of the index]
  ringcast: [ringcast, 'Our model: networks that learn a ring-current equation, blended with boosted trees']
  ringcast_outlook: [ringcast outlook, 'Our chance of a storm days ahead, from CMEs, the wind and Dst; a hindcast']
  ringcast_realtime: [ringcast in real time, 'Our model, trained on late and faulty feeds, to forecast from whatever has arrived']
  ringcast_three_days: [ringcast three days, 'Our chance of a storm on each of the next days, from DONKI''s CMEs, the wind and Dst']
  ringcast_wind: [ringcast without index, 'Our model, from the solar wind alone']
  svr: [Bagged SVRs, 'Support vector regressions, each trained on its own bootstrap sample']
  three_days_climatology: [Usual chance, The share of the training days that reached the level]
  three_days_recurrence: [27-day recurrence, 'The chance, given Dst one solar rotation earlier']
  three_days_without_cmes: [Without CMEs, The same model from the wind and Dst alone]
network: {backoff_seconds: 1.0, connections: 4, retries: 4, timeout_seconds: 60.0}
only_own_studies: false
papers:
  hu2022:
    baseline: dst_now
    hindcast: true
    lead_minutes: 1560
    link: arXiv:2203.11001
    methods: [cnn, cnn_ensemble]
    model: cnn_ls
    name: Hu et al. 2022
    other_split: ''
    ours: cme_catalogue
    studies: [dst_soho, dst_day_ahead]
    task: Storm or none, a day ahead
  hu2023:
    baseline: persistence
    hindcast: false
    lead_minutes: 360
    link: doi:10.1029/2022SW003286
    methods: [gru, boosted_full, boosted]
    model: boosted_full
    name: Hu et al. 2023
    other_split: The splits differ. All our scores are on storms left out of training. The paper's are on a random fifth of the rows up to 4 h, and on its own left-out storms at 6 h. We could not reach
      them on either kind of split.
    ours: ringcast
    studies: [dst_boosted_full, dst_arena]
    task: Dst in storms, 6 h ahead
  iong2022:
    baseline: persistence
    hindcast: false
    lead_minutes: 60
    link: doi:10.1029/2021SW002928
    methods: [gbm]
    model: gbm_i1
    name: Iong et al. 2022
    other_split: ''
    ours: ringcast
    studies: [symh]
    task: SYM-H, 1 h ahead
  wintoft2021:
    baseline: ak1
    hindcast: false
    lead_minutes: 0
    link: doi:10.3389/fspas.2021.664483
    methods: [recurrent, linear_elman]
    model: lstm_40
    name: Wintoft and Wik 2021
    other_split: ''
    ours: ringcast
    studies: [dst_rnn]
    task: Present Dst, from the wind alone
  xu2020:
    baseline: persistence
    hindcast: false
    lead_minutes: 60
    link: doi:10.3847/1538-4365/ab880e
    methods: [ann, svr, lstm, bagging]
    model: bagging
    name: Xu et al. 2020
    other_split: ''
    ours: ringcast
    studies: [dst_bagging]
    task: Dst, 1 h ahead
particle_snow: suppress
refresh_days: 365
seed: 0
simulated: false
skip: []
studies:
  dst_arena:
    analyses:
      strongest_explained: [ringcast]
    baselines: [persistence, burton]
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: [dst_extremes]
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: hold}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 15
    models: [persistence, burton, gbm, gru, boosted, boosted_full, bagging, ringcast]
    optional: false
    published: config/published/dst_boosted.tsv
    realtime: null
    sections:
    - models: []
      name: leaderboard
      periods: []
      storms: []
    - models: [boosted_full, gru]
      name: paired_ranges
      periods: []
      storms: []
    - models: []
      name: extremes
      periods: []
      storms: []
    - models: [ringcast]
      name: explained
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings:
      ann: {steps: 1000}
      lstm: {steps: 600}
      ringcast: {repeats: 3}
      svr: {steps: 800}
    shares_with: null
    split: {groups: 6, kind: groups, validate_every: 5}
    threshold: -100.0
    title: Every Dst method on equal terms
    trained_in: null
    wind_delay_minutes: 0
  dst_bagging:
    analyses:
      learners: [bagging]
    baselines: [persistence]
    catalogue: []
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 15
    models: [persistence, ann, svr, lstm, bagging, ringcast]
    optional: false
    published: config/published/dst_bagging.tsv
    realtime: null
    sections:
    - models: [bagging]
      name: learners
      periods:
      - ['2016-10-12', '2016-10-17']
      storms: []
    - models: [bagging]
      name: scatter
      periods: []
      storms: []
    - models: [bagging]
      name: bands
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split:
      kind: dates
      test:
      - ['2016-01-01', '2017-05-31']
      train:
      - ['2007-01-01', '2015-12-31']
      validation: []
    threshold: -100.0
    title: Dst by bagging (Xu et al. 2020)
    trained_in: null
    wind_delay_minutes: 0
  dst_boosted:
    analyses:
      z_scores: [boosted]
    baselines: [persistence, burton]
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 15
    models: [persistence, burton, gru, boosted, ringcast]
    optional: false
    published: null
    realtime: null
    sections:
    - models: [boosted, gru]
      name: boosting
      periods: []
      storms: []
    - models: [boosted]
      name: bands
      periods: []
      storms: ['33']
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: Dst, leaving one of 66 storms out (Hu et al. 2023)
    trained_in: null
    wind_delay_minutes: 0
  dst_boosted_criteria:
    analyses:
      fit_error: [gru, boosted_error, boosted_sigma, boosted]
    baselines: []
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 2
    models: [gru, boosted_error, boosted_sigma, boosted]
    optional: true
    published: null
    realtime: null
    sections:
    - models: [gru, boosted_error, boosted_sigma, boosted]
      name: criteria
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split: {groups: 6, kind: groups, validate_every: 5}
    threshold: -100.0
    title: The three boosting criteria, in the cut-down form
    trained_in: null
    wind_delay_minutes: 0
  dst_boosted_full:
    analyses:
      z_scores: [boosted_full]
    baselines: [persistence]
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 15
    models: [persistence, gru, boosted_full, ringcast]
    optional: false
    published: config/published/dst_boosted.tsv
    realtime: null
    sections:
    - models: [boosted_full, gru]
      name: boosting
      periods: []
      storms: []
    - models: [boosted_full]
      name: bands
      periods: []
      storms: ['33']
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: dst_boosted
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: Dst by multi-fidelity boosting in full (Hu et al. 2023)
    trained_in: null
    wind_delay_minutes: 0
  dst_boosted_random:
    analyses: {}
    baselines: [persistence]
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 2
    models: [persistence, gru, boosted_full]
    optional: true
    published: config/published/dst_boosted.tsv
    realtime: null
    sections:
    - models: [boosted_full, gru]
      name: paired_ranges
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split: {kind: random_rows, row_minutes: 60, validate_every: 5}
    threshold: -100.0
    title: Boosting on a random fifth of the rows, which cannot measure skill
    trained_in: null
    wind_delay_minutes: 0
  dst_cycle25:
    analyses: {}
    baselines: [persistence, burton]
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect:
      days: ['2019-01-01', '2024-12-31']
      threshold: -100.0
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: hold}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 15
    models: [persistence, burton, gbm, gru, boosted, boosted_full, bagging, ringcast]
    optional: false
    published: null
    realtime: null
    sections:
    - models: []
      name: leaderboard
      periods: []
      storms: []
    - models: [boosted_full, ringcast]
      name: each_storm
      periods: []
      storms: ['2024-05-11', '2024-10-11']
    seeds: []
    series: omni_1h
    settings:
      ann: {steps: 1000}
      lstm: {steps: 600}
      ringcast: {repeats: 3}
      svr: {steps: 800}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: Dst in the storms of solar cycle 25, which no paper saw
    trained_in: null
    wind_delay_minutes: 0
  dst_day_ahead:
    analyses:
      outside_storms: [climatology, dst_now, cme_catalogue]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [1560, 3000, 4440]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue]
    optional: false
    published: config/published/dst_day_ahead.tsv
    realtime: null
    sections:
    - models: [climatology, dst_now, cme_catalogue]
      name: alarms
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: Storms one to three days ahead, without images
    trained_in: null
    wind_delay_minutes: 0
  dst_day_ahead_missed:
    analyses: {}
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv, config/storms/missed_cmes_20.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue]
    optional: true
    published: config/published/dst_soho_missed.tsv
    realtime: null
    sections:
    - models: []
      name: false_alarms
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: After twenty CMEs that missed the Earth, without images
    trained_in: null
    wind_delay_minutes: 0
  dst_extremes:
    analyses: {}
    baselines: []
    catalogue: [config/storms/dst_66.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 720, method: hold}
    generated_index: false
    images: null
    leads_minutes: [60]
    margin_days: 15
    models: [gbm, ringcast]
    optional: true
    published: null
    realtime: null
    sections: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split:
      kind: fixed
      test: ['4', '11', '32', '33', '38']
      validate_every: 5
    threshold: -100.0
    title: Dst beyond the training range
    trained_in: null
    wind_delay_minutes: 0
  dst_outlook:
    analyses: {}
    baselines: []
    catalogue: []
    caveat: 'A hindcast: the CME catalogue appears months after the event.'
    companions: [dst_day_ahead]
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [720, 1560, 3000, 4440]
    margin_days: 30
    models: [climatology, dst_now, cme_catalogue, ringcast_outlook]
    optional: false
    published: null
    realtime: null
    sections:
    - models: []
      name: outlook
      periods:
      - ['1999-01-01', '1999-12-31']
      - ['2001-01-01', '2001-12-31']
      - ['2003-01-01', '2003-12-31']
      - ['2006-01-01', '2006-12-31']
      - ['2008-01-01', '2008-12-31']
      - ['2010-01-01', '2010-12-31']
      - ['2013-01-01', '2013-12-31']
      - ['2015-01-01', '2015-12-31']
      - ['2017-01-01', '2017-12-31']
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split:
      blocks:
      - [1998, 2005, 2012]
      - [1999, 2006, 2013]
      - [2000, 2007, 2014]
      - [2001, 2008, 2015]
      - [2002, 2009, 2016]
      - [2003, 2010, 2017]
      - [2004, 2011, 2018]
      kind: years
      validation: [2, 3, 4, 5, 6, 7, 1]
    threshold: -100.0
    title: Storms up to three days ahead, over all hours
    trained_in: null
    wind_delay_minutes: 0
  dst_realtime:
    analyses:
      feed_states: [ringcast_realtime]
    baselines: [last_dst, archive_way]
    catalogue: [config/storms/symh_42.tsv, config/storms/symh_extra.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [0, 60, 120, 180, 240, 300, 360]
    margin_days: 7
    models: [last_dst, archive_way, ringcast_realtime]
    optional: false
    published: null
    realtime:
      hourly_days: ['1998-01-01', '2024-12-30']
      index: dst
    sections:
    - models: [ringcast_realtime]
      name: realtime
      periods: []
      storms: []
    - models: [ringcast_realtime]
      name: calibration
      periods: []
      storms: []
    seeds: []
    series: ace_5min
    settings:
      archive_way: {memory_hours: 156}
      ringcast_realtime: {dropout: 0.12, steps: 6000, weight_decay: 0.6}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 1000
    threshold: -100.0
    title: Dst in real time
    trained_in: null
    wind_delay_minutes: 0
  dst_rnn:
    analyses:
      constants: [linear_elman]
      fit_error: [gru_10, gru_50, lstm_10, lstm_40]
      quiet_wind: [gru_50]
    baselines: [ak1]
    catalogue: []
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 1440, method: linear}
    generated_index: false
    images: null
    leads_minutes: [0]
    margin_days: 15
    models: [ak1, elman, gru_10, gru_50, lstm_10, lstm_40, ringcast]
    optional: false
    published: config/published/dst_rnn.tsv
    realtime: null
    sections:
    - models: [gru_10, gru_50, lstm_10, lstm_40]
      name: fit_errors
      periods: []
      storms: []
    - models: [gru_10, gru_50, lstm_10, lstm_40]
      name: scatter
      periods: []
      storms: []
    - models: []
      name: by_intensity
      periods: []
      storms: []
    - models: [gru_50]
      name: bands
      periods: []
      storms: []
    - models: [gru_50]
      name: seasons
      periods: []
      storms: []
    - models: [linear_elman]
      name: constants
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings:
      ringcast: {repeats: 1, use_index: false}
    shares_with: null
    split:
      blocks:
      - [1995, 2003, 2006, 2010]
      - [2001, 2002, 2009, 2011]
      - [1998, 2004, 2008, 2012]
      - [1996, 2000, 2013, 2015]
      - [1997, 1999, 2005, 2014]
      kind: years
      validation: [3, 3, 2, 2, 2]
    threshold: -100.0
    title: Dst from the solar wind alone (Wintoft and Wik 2021)
    trained_in: null
    wind_delay_minutes: 0
  dst_rnn_memory:
    analyses:
      constants: [linear_elman]
      fit_error: [elman_6h, elman_12h, elman_24h, elman_48h, elman_120h, gru_6h, gru_12h, gru_24h, gru_48h, gru_120h]
    baselines: []
    catalogue: []
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 1440, method: linear}
    generated_index: true
    images: null
    leads_minutes: [0]
    margin_days: 15
    models: [elman_6h, elman_12h, elman_24h, elman_48h, elman_120h, gru_6h, gru_12h, gru_24h, gru_48h, gru_120h]
    optional: true
    published: null
    realtime: null
    sections:
    - models: [elman_6h, elman_12h, elman_24h, elman_48h, elman_120h, gru_6h, gru_12h, gru_24h, gru_48h, gru_120h]
      name: sweep
      periods: []
      storms: []
    - models: [linear_elman]
      name: constants
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split:
      kind: dates
      test:
      - ['2006-01-01', '2006-12-31']
      train:
      - ['1999-01-01', '2003-12-31']
      validation:
      - ['2004-01-01', '2005-12-31']
    threshold: -100.0
    title: Error against memory, on Dst generated by AK1
    trained_in: null
    wind_delay_minutes: 0
  dst_rnn_size:
    analyses:
      fit_error: [elman_5_d00, elman_20_d00, elman_50_d00, gru_5_d00, gru_20_d00, gru_50_d00, lstm_5_d00, lstm_20_d00, lstm_50_d00, elman_5_d53, elman_20_d53, elman_50_d53, gru_5_d53, gru_20_d53, gru_50_d53,
        lstm_5_d53, lstm_20_d53, lstm_50_d53, elman_5_d55, elman_20_d55, elman_50_d55, gru_5_d55, gru_20_d55, gru_50_d55, lstm_5_d55, lstm_20_d55, lstm_50_d55]
    baselines: []
    catalogue: []
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 1440, method: linear}
    generated_index: false
    images: null
    leads_minutes: [0]
    margin_days: 15
    models: [elman_5_d00, elman_20_d00, elman_50_d00, gru_5_d00, gru_20_d00, gru_50_d00, lstm_5_d00, lstm_20_d00, lstm_50_d00, elman_5_d53, elman_20_d53, elman_50_d53, gru_5_d53, gru_20_d53, gru_50_d53,
      lstm_5_d53, lstm_20_d53, lstm_50_d53, elman_5_d55, elman_20_d55, elman_50_d55, gru_5_d55, gru_20_d55, gru_50_d55, lstm_5_d55, lstm_20_d55, lstm_50_d55]
    optional: true
    published: null
    realtime: null
    sections:
    - models: [elman_5_d00, elman_20_d00, elman_50_d00, gru_5_d00, gru_20_d00, gru_50_d00, lstm_5_d00, lstm_20_d00, lstm_50_d00, elman_5_d53, elman_20_d53, elman_50_d53, gru_5_d53, gru_20_d53, gru_50_d53,
        lstm_5_d53, lstm_20_d53, lstm_50_d53, elman_5_d55, elman_20_d55, elman_50_d55, gru_5_d55, gru_20_d55, gru_50_d55, lstm_5_d55, lstm_20_d55, lstm_50_d55]
      name: sweep
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings: {}
    shares_with: null
    split:
      kind: dates
      test:
      - ['2006-01-01', '2006-12-31']
      train:
      - ['1999-01-01', '2003-12-31']
      validation:
      - ['2004-01-01', '2005-12-31']
    threshold: -100.0
    title: Error against size and dropout
    trained_in: null
    wind_delay_minutes: 0
  dst_soho:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: false
    published: config/published/dst_soho.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: Storms a day ahead from SoHO images (Hu et al. 2022)
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_200nt:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_200nt.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -200.0
    title: SoHO, -200 nT
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_2days:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [3000]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_days.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SoHO, two days ahead
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_3days:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [4440]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_days.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SoHO, three days ahead
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_50nt:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_50nt.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -50.0
    title: SoHO, -50 nT
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_6h:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1800]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_6h.tsv
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_6h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SoHO, every 6 h
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_difference:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: true, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: null
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SoHO, with C2 as its change since the step before
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_extra:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv, config/storms/dst_soho_extra.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: null
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: SoHO, on periods outside the 51 storms
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_missed:
    analyses: {}
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv, config/storms/missed_cmes_20.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: false, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: config/published/dst_soho_missed.tsv
    realtime: null
    sections:
    - models: []
      name: false_alarms
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: SoHO, after twenty CMEs that missed the Earth
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_quick:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: 'The forecast from CME speeds is a hindcast: the CME catalogue appears months after the event.'
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: 256, shuffle: false, size: 64}
    leads_minutes: [1560]
    margin_days: 4
    models: [climatology, dst_now, cme_catalogue, cnn_single, cnn_constant, cnn_svr, cnn_ls]
    optional: true
    published: null
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings:
      cnn: {epochs: 50, size: 64}
    shares_with: null
    split: {groups: 6, kind: groups, validate_every: 5}
    threshold: -100.0
    title: SoHO, cut down to 64 px and six groups of storms
    trained_in: null
    wind_delay_minutes: 0
  dst_soho_shuffled:
    analyses:
      ensemble_weights: [cnn_ls]
    baselines: []
    catalogue: [config/storms/dst_soho_51.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: {difference: false, from_size: null, shuffle: true, size: 256}
    leads_minutes: [1560]
    margin_days: 4
    models: [cnn_ls]
    optional: true
    published: null
    realtime: null
    sections:
    - models: []
      name: image_coverage
      periods: []
      storms: []
    - models: []
      name: alarms
      periods: []
      storms: []
    - models: [cnn_ls]
      name: images
      periods: []
      storms: []
    seeds: []
    series: omni_cme_2h
    settings: {}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SoHO, with the images shuffled in time
    trained_in: null
    wind_delay_minutes: 0
  dst_three_days:
    analyses: {}
    baselines: []
    catalogue: []
    caveat: DONKI serves only each record's latest revision, so the scores are a little flattered.
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 0, method: hold}
    generated_index: false
    images: null
    leads_minutes: [1440, 2880, 4320]
    margin_days: 30
    models: [three_days_climatology, three_days_recurrence, three_days_without_cmes, ringcast_three_days]
    optional: false
    published: null
    realtime: null
    sections:
    - models: [ringcast_three_days]
      name: three_days
      periods:
      - ['2024-05-06', '2024-05-12']
      - ['2024-10-05', '2024-10-12']
      storms: []
    seeds: []
    series: omni_donki_6h
    settings: {}
    shares_with: null
    split:
      kind: dates
      test:
      - ['2023-01-01', '2024-12-31']
      train:
      - ['2010-04-01', '2022-12-31']
      validation: []
    threshold: -100.0
    title: Storms on the next three days, in real time
    trained_in: null
    wind_delay_minutes: 0
  shipped_dst:
    analyses:
      patchy_wind: [ringcast, ringcast_wind]
    baselines: []
    catalogue: []
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [60, 120, 180, 240, 300, 360]
    margin_days: 8
    models: [persistence, ringcast, ringcast_wind]
    optional: true
    published: null
    realtime: null
    sections:
    - models: [ringcast, ringcast_wind]
      name: calibration
      periods: []
      storms: []
    seeds: []
    series: omni_1h
    settings:
      ringcast:
        epochs: 6
        patchy_wind: true
        steps: [400, 8000]
        trees: 150
        units: 96
      ringcast_wind: {patchy_wind: true}
    shares_with: null
    split:
      kind: dates
      test:
      - ['2004-01-01', '2005-12-31']
      - ['2015-01-01', '2018-12-31']
      - ['2023-01-01', '2024-12-30']
      train:
      - ['1998-01-01', '2003-12-31']
      - ['2006-01-01', '2014-12-31']
      - ['2019-01-01', '2022-12-31']
      validation: []
    threshold: -100.0
    title: The shipped Dst models, on held-out years
    trained_in: null
    wind_delay_minutes: 0
  shipped_symh:
    analyses:
      patchy_wind: [ringcast, ringcast_wind]
    baselines: []
    catalogue: [config/storms/symh_42.tsv, config/storms/symh_extra.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [30, 60, 90, 120]
    margin_days: 2
    models: [persistence, ringcast, ringcast_wind]
    optional: true
    published: null
    realtime: null
    sections:
    - models: [ringcast, ringcast_wind]
      name: calibration
      periods: []
      storms: []
    seeds: []
    series: ace_5min
    settings:
      ringcast: {memory_hours: 41, patchy_wind: true}
      ringcast_wind: {memory_hours: 41, patchy_wind: true}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: The shipped SYM-H models, on held-out storms
    trained_in: null
    wind_delay_minutes: 0
  symh:
    analyses:
      contributions: [gbm_i3, gbm_i4]
      first_tree: [gbm_i3]
      strongest_explained: [ringcast]
      without_plasma: [ringcast]
    baselines: [persistence, burton]
    catalogue: [config/storms/symh_42.tsv]
    caveat: ''
    companions: [symh_coupling, symh_delayed]
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120]
    margin_days: 2
    models: [persistence, burton, gbm_i1, gbm_i2, gbm_i3, gbm_i4, ringcast]
    optional: false
    published: config/published/symh.tsv
    realtime: null
    sections:
    - models: [gbm_i1, gbm_i2, ringcast]
      name: published_storms
      periods: []
      storms: []
    - models: [ringcast]
      name: entries
      periods: []
      storms: []
    - models: [ringcast, gbm_i1]
      name: robustness
      periods: []
      storms: []
    - models: [gbm_i1, ringcast, persistence, burton]
      name: strongest
      periods: []
      storms: []
    - models: [ringcast]
      name: explained
      periods: []
      storms: []
    - models: [gbm_i3]
      name: tree
      periods: []
      storms: []
    - models: [gbm_i3, gbm_i4]
      name: contributions
      periods: []
      storms: []
    - models: [gbm_i3, gbm_i4]
      name: stacked
      periods: []
      storms: ['37', '36']
    - models: []
      name: coupling
      periods: []
      storms: []
    seeds: []
    series: ace_5min
    settings:
      ringcast: {memory_hours: 41, repeats: 4}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: SYM-H by gradient boosting (Iong et al. 2022)
    trained_in: null
    wind_delay_minutes: 0
  symh_coupling:
    analyses: {}
    baselines: []
    catalogue: [config/storms/symh_42.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60]
    margin_days: 2
    models: [gbm_bz, gbm_ey, gbm_es, gbm_three, gbm_bz_wind, gbm_ey_wind, gbm_es_wind, gbm_three_wind]
    optional: true
    published: null
    realtime: null
    sections: []
    seeds: []
    series: ace_5min
    settings: {}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: SYM-H from Bz, Ey or Es
    trained_in: null
    wind_delay_minutes: 0
  symh_delayed:
    analyses: {}
    baselines: []
    catalogue: [config/storms/symh_42.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120]
    margin_days: 2
    models: [ringcast]
    optional: true
    published: null
    realtime: null
    sections: []
    seeds: []
    series: ace_5min
    settings:
      ringcast: {memory_hours: 41, repeats: 4}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 5
    threshold: -100.0
    title: SYM-H with the wind five minutes late
    trained_in: null
    wind_delay_minutes: 5
  symh_loso:
    analyses: {}
    baselines: [persistence, burton]
    catalogue: [config/storms/symh_42.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: linear}
    generated_index: false
    images: null
    leads_minutes: [60, 120]
    margin_days: 2
    models: [persistence, burton, gbm_i1, ringcast]
    optional: false
    published: null
    realtime: null
    sections: []
    seeds: []
    series: ace_5min
    settings:
      ringcast: {memory_hours: 41, repeats: 4}
    shares_with: null
    split: {kind: leave_one_out, validate_every: 5}
    threshold: -100.0
    title: SYM-H, leaving one of 42 storms out
    trained_in: null
    wind_delay_minutes: 0
  symh_realtime:
    analyses:
      feed_states: [ringcast_realtime]
    baselines: [last_dst, archive_way]
    catalogue: [config/storms/symh_42.tsv, config/storms/symh_extra.tsv]
    caveat: ''
    companions: []
    detect: null
    downloads: null
    entries: {}
    files: []
    gaps: {limit_minutes: 360, method: hold}
    generated_index: false
    images: null
    leads_minutes: [30, 60, 90, 120]
    margin_days: 7
    models: [last_dst, archive_way, ringcast_realtime]
    optional: false
    published: null
    realtime:
      hourly_days: ['1998-01-01', '2024-12-30']
      index: symh
    sections:
    - models: [ringcast_realtime]
      name: realtime
      periods: []
      storms: []
    - models: [ringcast_realtime]
      name: calibration
      periods: []
      storms: []
    seeds: []
    series: ace_5min
    settings:
      archive_way: {memory_hours: 41}
    shares_with: null
    split:
      kind: fixed
      test: []
      validate_every: 1000
    threshold: -100.0
    title: SYM-H in real time, from the wind and Dst
    trained_in: null
    wind_delay_minutes: 0
tuning_trials: 30
