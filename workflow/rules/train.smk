# One model on one fold.
rule train_model:
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        parts=plan.models.parts,
    output:
        directory("results/{study}/models/{model}/{fold}"),
    log:
        "logs/train_model/{study}/{model}/{fold}.log",
    benchmark:
        "logs/train_model/{study}/{model}/{fold}.tsv"
    priority: plan.models.priority
    group:
        plan.models.group
    conda:
        "../../envs/environment.yaml"
    threads: plan.models.threads
    resources:
        mem_mb=plan.models.memory_mb,
        runtime=plan.models.minutes,
        gpu=plan.models.gpus,
    params:
        job=plan.models.train,
    shell:
        "python3 -m ringcast.stages train {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --parts {input.parts:q}"
        " --threads {threads} --output {output:q}"


# Better settings for a tree model, as a file for --configfile.
rule tune_model:
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
    output:
        "results/{study}/tuned/{model}.yaml",
    log:
        "logs/tune_model/{study}/{model}.log",
    benchmark:
        "logs/tune_model/{study}/{model}.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: plan.models.threads
    resources:
        mem_mb=growing(4000),
        runtime=growing(240),
    params:
        job=plan.models.tune,
    shell:
        "python3 -m ringcast.stages tune {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q}"
        " --threads {threads} --output {output:q}"
