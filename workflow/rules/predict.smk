ruleorder: enter_forecasts > predict_folds


rule predict_folds:
    """A model's out-of-sample forecasts, from its saved folds."""
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        models=plan.models.trained,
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
    params:
        job=plan.models.predict,
    shell:
        "{STAGE} predict {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"


rule enter_forecasts:
    """A user's own forecasts, on the study's rows."""
    input:
        entry=lambda w: plan.studies[w.study].entries[w.model],
        rows=plan.models.entry_rows,
    output:
        "results/{study}/forecasts/{model}.parquet",
    log:
        "logs/enter_forecasts/{study}/{model}.log",
    benchmark:
        "logs/enter_forecasts/{study}/{model}.tsv"
    wildcard_constraints:
        model=plan.models.entry_names(),
    resources:
        mem_mb=growing(1000),
        runtime=growing(2),
    params:
        job=plan.models.enter,
    shell:
        "{STAGE} enter {params.job:q} --log {log:q}"
        " --entry {input.entry:q} --rows {input.rows:q} --output {output:q}"


rule analyse_model:
    """What a page shows of a model beyond its forecasts, such as SHAP values."""
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        models=plan.models.trained,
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
    params:
        job=plan.models.analyse,
    shell:
        "{STAGE} analyse {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"
