rule train_model:
    """One model on one fold."""
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        parts=plan.parts,
    output:
        directory("results/{study}/models/{model}/{fold}"),
    params:
        job=plan.train,
    log:
        "logs/train_model/{study}/{model}/{fold}.log",
    benchmark:
        "logs/train_model/{study}/{model}/{fold}.tsv"
    threads: 1
    resources:
        mem_mb=plan.memory_mb,
        runtime=plan.minutes,
    shell:
        "{STAGE} train {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --parts {input.parts:q}"
        " --threads {threads} --output {output:q}"
