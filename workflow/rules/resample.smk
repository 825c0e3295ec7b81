# Resample the measurements to the mean of each bin.
rule resample_files:
    input:
        manifest="data/manifests/{series}/{span}.json",
    output:
        "data/grids/{series}/{span}.parquet",
    log:
        "logs/resample_files/{series}/{span}.log",
    benchmark:
        "logs/resample_files/{series}/{span}.tsv"
    group:
        bundles.resample_files
    resources:
        mem_mb=growing(400),
        runtime=growing(2),
    params:
        job=plan.data_params.resample_files,
    shell:
        "python3 -m ringcast.stages resample {params.job:q} --log {log:q}"
        " --manifest {input.manifest:q} --cache data/downloads --output {output:q}"


# Resample the user's own files likewise.
rule read_own_files:
    input:
        files=ancient(plan.inputs.own_files),
    output:
        "data/own/{study}.parquet",
    log:
        "logs/read_own_files/{study}.log",
    benchmark:
        "logs/read_own_files/{study}.tsv"
    resources:
        mem_mb=growing(4000),
        runtime=growing(10),
    params:
        job=plan.data_params.read_own_files,
    shell:
        "python3 -m ringcast.stages own_files {params.job:q} --log {log:q}"
        " --files {input.files:q} --output {output:q}"


# A study's series, with gaps filled and the derived quantities.
rule prepare_series:
    input:
        grids=plan.inputs.grids,
        own=plan.inputs.own_grid,
        hourly=plan.inputs.hourly_grids,
        cubes=plan.inputs.cubes,
        pilots=ancient(plan.pilots.before_study),
    output:
        "data/series/{study}.parquet",
    log:
        "logs/prepare_series/{study}.log",
    benchmark:
        "logs/prepare_series/{study}.tsv"
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        job=plan.data_params.prepare_series,
    shell:
        "python3 -m ringcast.stages prepare {params.job:q} --log {log:q}"
        " --grids {input.grids:q} --own {input.own:q} --hourly {input.hourly:q}"
        " --cubes {input.cubes:q} --output {output:q}"
