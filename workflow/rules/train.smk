# One model on one fold.
rule train_model:
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        parts=plan.inputs.model_parts,
    output:
        directory("results/{study}/models/{model}/{fold}"),
    log:
        "logs/train_model/{study}/{model}/{fold}.log",
    benchmark:
        "logs/train_model/{study}/{model}/{fold}.tsv"
    priority: plan.training.priority
    group:
        bundles.train_model
    conda:
        "../../envs/environment.yaml"
    threads: plan.training.threads
    resources:
        mem_mb=plan.training.mem_mb,
        runtime=plan.training.runtime,
        gpu=plan.training.gpu,
    params:
        job=plan.model_params.train_model,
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
    threads: plan.training.threads
    resources:
        mem_mb=growing(4000),
        runtime=growing(240),
    params:
        job=plan.model_params.tune_model,
    shell:
        "python3 -m ringcast.stages tune {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q}"
        " --threads {threads} --output {output:q}"
