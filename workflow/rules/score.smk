rule score_forecasts:
    """Every metric for every model, and paired tests between models."""
    input:
        forecasts=plan.models.forecasts,
        storms=plan.data.storm_table,
    output:
        scores=report("results/{study}/scores.csv", category="{study}"),
        comparisons="results/{study}/comparisons.csv",
    log:
        "logs/score_forecasts/{study}.log",
    benchmark:
        "logs/score_forecasts/{study}.tsv"
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        job=plan.models.score,
    shell:
        "{STAGE} score {params.job:q} --log {log:q}"
        " --forecasts {input.forecasts:q} --storms {input.storms:q}"
        " --scores {output.scores:q} --comparisons {output.comparisons:q}"


rule record_provenance:
    """The commit, config, package versions and input checksums behind the scores."""
    input:
        "results/{study}/scores.csv",
        manifests=plan.data.manifests,
        files=plan.own_inputs,
    output:
        "results/{study}/provenance.json",
    log:
        "logs/record_provenance/{study}.log",
    benchmark:
        "logs/record_provenance/{study}.tsv"
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(2),
    params:
        job=plan.provenance,
    shell:
        "{STAGE} provenance {params.job:q} --log {log:q}"
        " --manifests {input.manifests:q} --files {input.files:q} --output {output:q}"
