rule predict_folds:
    """A model's out-of-sample forecasts, from its saved folds."""
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        models=plan.trained,
    output:
        "results/{study}/forecasts/{model}.parquet",
    params:
        job=plan.predict,
    log:
        "logs/predict_folds/{study}/{model}.log",
    benchmark:
        "logs/predict_folds/{study}/{model}.tsv"
    threads: 1
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    shell:
        "{STAGE} predict {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"


rule analyse_model:
    """What a page shows of a model beyond its forecasts, such as SHAP values."""
    input:
        series="data/series/{study}.parquet",
        folds="results/{study}/folds.json",
        models=plan.trained,
    output:
        directory("results/{study}/analyses/{analysis}/{model}"),
    params:
        job=plan.analyse,
    log:
        "logs/analyse_model/{study}/{analysis}/{model}.log",
    benchmark:
        "logs/analyse_model/{study}/{analysis}/{model}.tsv"
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    shell:
        "{STAGE} analyse {params.job:q} --log {log:q}"
        " --series {input.series:q} --folds {input.folds:q} --models {input.models:q}"
        " --threads {threads} --output {output:q}"
