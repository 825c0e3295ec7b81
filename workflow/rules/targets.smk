for study in plan.config.studies:

    rule:
        name:
            study
        input:
            plan.target(study),


rule tune:
    input:
        "results/symh/tuned/gbm_i1.yaml",


rule ship_models:
    """Rebuild the models inside the package. This writes into the source tree."""
    input:
        models=expand(
            "results/shipped_{index}/models/{model}/all",
            index=["dst", "symh"],
            model=["ringcast", "ringcast_wind"],
        ),
        scores=expand("results/shipped_{index}/scores.csv", index=["dst", "symh"]),
    log:
        "logs/ship_models.log",
    localrule: True
    params:
        job=job(project=workflow.basedir),
    shell:
        "{STAGE} ship {params.job:q} --log {log:q} --models {input.models:q} --scores {input.scores:q}"


rule write_results:
    """Rewrite the tables of the README and docs/results.md from the scores."""
    input:
        index="results/report/index.html",
    log:
        "logs/write_results.log",
    localrule: True
    params:
        job=job(project=workflow.basedir),
    shell:
        "{STAGE} manual {params.job:q} --log {log:q} --results results"
