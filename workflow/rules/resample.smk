rule resample_files:
    """Measurements as the mean of each bin."""
    input:
        manifest="data/manifests/{series}/{span}.json",
    output:
        "data/grids/{series}/{span}.parquet",
    params:
        job=plan.resample,
    log:
        "logs/resample_files/{series}/{span}.log",
    benchmark:
        "logs/resample_files/{series}/{span}.tsv"
    resources:
        mem_mb=growing(400),
        runtime=growing(2),
    shell:
        "{STAGE} resample {params.job:q} --log {log:q}"
        " --manifest {input.manifest:q} --cache data/downloads --output {output:q}"


rule prepare_series:
    """A study's series, with gaps filled and the derived quantities."""
    input:
        grids=plan.grids,
    output:
        "data/series/{study}.parquet",
    params:
        job=plan.prepare,
    log:
        "logs/prepare_series/{study}.log",
    benchmark:
        "logs/prepare_series/{study}.tsv"
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    shell:
        "{STAGE} prepare {params.job:q} --log {log:q}"
        " --grids {input.grids:q} --output {output:q}"
