# Each storm's window, peak and coverage.
rule find_storms:
    input:
        series="data/series/{study}.parquet",
        catalogue=ancient(plan.inputs.catalogues),
    output:
        "results/{study}/storms.parquet",
    log:
        "logs/find_storms/{study}.log",
    benchmark:
        "logs/find_storms/{study}.tsv"
    resources:
        mem_mb=growing(600),
        runtime=growing(2),
    params:
        job=plan.data_params.find_storms,
    shell:
        "python3 -m ringcast.stages storms {params.job:q} --log {log:q}"
        " --series {input.series:q} --catalogue {input.catalogue:q} --output {output:q}"
