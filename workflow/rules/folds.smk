# The training, validation and test windows of each fold.
rule split_folds:
    input:
        storms=plan.inputs.storm_table,
        trained=plan.inputs.borrowed_folds,
    output:
        "results/{study}/folds.json",
    log:
        "logs/split_folds/{study}.log",
    benchmark:
        "logs/split_folds/{study}.tsv"
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(2),
    params:
        job=plan.data_params.split_folds,
    shell:
        "python3 -m ringcast.stages folds {params.job:q} --log {log:q}"
        " --storms {input.storms:q} --trained {input.trained:q} --output {output:q}"


# Only a study that leaves out one detected storm at a time has folds that the config does not name.
checkpoint await_folds:
    input:
        "results/{study}/folds.json",
    output:
        touch("results/{study}/.folds_known"),
    log:
        "logs/await_folds/{study}.log",
    localrule: True
