# Snakemake applies this to every run. It sets no resources, which would hide a cluster profile's.
keep-going: true # one study's failure does not stop the others
rerun-incomplete: true # after a kill, the same command carries on
scheduler: greedy # the default solver costs more than most of the jobs
nolock: true # the Snakefile takes a lock that cannot outlive the run
