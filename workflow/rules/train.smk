ruleorder: copy_fold > train_model


# Train one model on one fold.
rule train_model:
    input:
        series=plan.inputs.series,
        folds=plan.inputs.folds,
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


# Train one model on several folds, if it has `folds_per_job`.
rule train_folds:
    input:
        series=plan.inputs.series,
        folds=plan.inputs.folds,
        parts=plan.inputs.model_parts,
    output:
        directory("results/{study}/.fold_sets/{model}/{fold}"),
    log:
        "logs/train_model/{study}/{model}/{fold}.log",
    benchmark:
        "logs/train_model/{study}/{model}/{fold}.tsv"
    wildcard_constraints:
        fold=r"\w+-\w+",
    priority: plan.training.priority
    threads: plan.training.threads
    resources:
        mem_mb=plan.training.mem_mb,
        runtime=plan.training.runtime,
        gpu=plan.training.gpu,
    params:
        job=plan.model_params.train_folds,
    shell:
        "python3 -m ringcast.stages train_folds {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --parts {input.parts:q}"
        " --threads {threads} --output {output:q}"


# Copy a fold from its set or from another study. `job` makes it due even if the set was deleted.
rule copy_fold:
    input:
        plan.fold_sets.trained_output,
    output:
        directory("results/{study}/models/{model}/{fold}"),
    log:
        "logs/copy_fold/{study}/{model}/{fold}.log",
    wildcard_constraints:
        study=plan.fold_sets.study_pattern(),
        fold=r"(?!all$)\w+",
    localrule: True
    params:
        job=plan.model_params.train_folds,
        original=plan.fold_sets.original,
    shell:
        "cp -R {params.original:q} {output:q} 2>{log:q}"


# Tune the hyperparameters of a tree model, and write them as a file for --configfile.
rule tune_model:
    input:
        series=plan.inputs.series,
        folds=plan.inputs.folds,
    output:
        "results/{study}/tuned/{model}.yaml",
    log:
        "logs/tune_model/{study}/{model}.log",
    benchmark:
        "logs/tune_model/{study}/{model}.tsv"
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
