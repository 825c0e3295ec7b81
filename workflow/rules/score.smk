rule score_forecasts:
    """Every metric for every model, and paired tests between models."""
    input:
        forecasts=plan.forecasts,
        storms=plan.storm_table,
    output:
        scores="results/{study}/scores.csv",
        comparisons="results/{study}/comparisons.csv",
    params:
        job=plan.score,
    log:
        "logs/score_forecasts/{study}.log",
    benchmark:
        "logs/score_forecasts/{study}.tsv"
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    shell:
        "{STAGE} score {params.job:q} --log {log:q}"
        " --forecasts {input.forecasts:q} --storms {input.storms:q}"
        " --scores {output.scores:q} --comparisons {output.comparisons:q}"
