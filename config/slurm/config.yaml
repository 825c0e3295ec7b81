# snakemake --profile config/slurm. docs/cluster-and-reruns.md says what to change for your site.
# Each rule sets its own memory and time, and multiplies them by the attempt.
executor: slurm
jobs: 100
cores: 8 # the most that one Slurm job asks for
local-cores: 2 # for the downloads, which run on the submit host
retries: 2
latency-wait: 60
slurm-jobname-prefix: ringcast
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
groups:
  prepare_series: series
  find_storms: series
group-components: # the most jobs in one bundle
  grids: 24
  short_training: 8
