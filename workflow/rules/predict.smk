ruleorder: enter_forecasts > predict_folds


# A model's out-of-sample forecasts, from its saved folds.
rule predict_folds:
    input:
        series=plan.inputs.series,
        folds=plan.inputs.folds,
        models=plan.inputs.trained_folds,
    output:
        "results/{study}/forecasts/{model}.parquet",
    log:
        "logs/predict_folds/{study}/{model}.log",
    benchmark:
        "logs/predict_folds/{study}/{model}.tsv"
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(30),
        gpu=plan.training.gpu_to_forecast,
    params:
        job=plan.model_params.predict_folds,
    shell:
        "python3 -m ringcast.stages predict {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"


# A user's own forecasts, on the study's rows.
rule enter_forecasts:
    input:
        entry=ancient(plan.inputs.entry),
        rows=plan.inputs.entry_rows,
    output:
        "results/{study}/forecasts/{model}.parquet",
    log:
        "logs/enter_forecasts/{study}/{model}.log",
    benchmark:
        "logs/enter_forecasts/{study}/{model}.tsv"
    wildcard_constraints:
        model=plan.entry_pattern(),
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        job=plan.model_params.enter_forecasts,
    shell:
        "python3 -m ringcast.stages outside_forecasts {params.job:q} --log {log:q}"
        " --entry {input.entry:q} --rows {input.rows:q} --output {output:q}"


# What a page shows of a model beyond its forecasts, such as SHAP values.
rule analyse_model:
    input:
        series=plan.inputs.series,
        folds=plan.inputs.folds,
        models=plan.inputs.trained_folds,
    output:
        directory("results/{study}/analyses/{analysis}/{model}"),
    log:
        "logs/analyse_model/{study}/{analysis}/{model}.log",
    benchmark:
        "logs/analyse_model/{study}/{analysis}/{model}.tsv"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
        gpu=plan.training.gpu_to_forecast,
    params:
        job=plan.model_params.analyse_model,
    shell:
        "python3 -m ringcast.stages analyse {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"
