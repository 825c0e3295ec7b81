# The models that several studies use.

models:
  persistence: { method: persistence, memory_mb: 600, minutes: 2, folds_per_job: 33 }
  burton: { method: burton, memory_mb: 600, minutes: 2, folds_per_job: 33 }
  ringcast: { method: ringcast, memory_mb: 2500, minutes: 20, folds_per_job: 6 }
  ringcast_wind: { method: ringcast, use_index: false, memory_mb: 2500, minutes: 20 }
