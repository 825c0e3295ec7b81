# Every metric for every model, and paired tests between models.
rule score_forecasts:
    input:
        forecasts=plan.inputs.forecasts,
        extra_seeds=plan.inputs.extra_seeds,
        storms=plan.inputs.storm_table,
    output:
        scores=report("results/{study}/scores.csv", category="{study}"),
        differences="results/{study}/differences.csv",
    log:
        "logs/score_forecasts/{study}.log",
    benchmark:
        "logs/score_forecasts/{study}.tsv"
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        job=plan.model_params.score_forecasts,
    shell:
        "python3 -m ringcast.stages score {params.job:q} --log {log:q}"
        " --forecasts {input.forecasts:q} --storms {input.storms:q}"
        " --scores {output.scores:q} --differences {output.differences:q}"


# The commit, config, package versions and input checksums behind the scores.
rule record_provenance:
    input:
        "results/{study}/scores.csv",
        manifests=plan.inputs.manifests,
        files=ancient(plan.inputs.without_manifest),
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
        job=plan.report_params.record_provenance,
    shell:
        "python3 -m ringcast.stages provenance {params.job:q} --log {log:q}"
        " --manifests {input.manifests:q} --files {input.files:q} --output {output:q}"
