# Each study's name is a target.
for study in plan.config.studies:

    rule:
        name:
            study
        input:
            plan.study_target(study),


# Tune the hyperparameters of the trees of the study symh.
rule tune:
    input:
        "results/symh/tuned/gbm_i1.yaml",


# Rebuild the models inside the package. This writes into the source tree.
rule ship_models:
    input:
        models=expand(
            "results/shipped_{index}/models/{model}/all",
            index=["dst", "symh"],
            model=["ringcast", "ringcast_wind"],
        ),
        realtime=expand(
            "results/{index}_realtime/models/ringcast_realtime/all", index=["dst", "symh"]
        ),
        kp="results/kp/models/ringcast_kp/all",
        outlook=expand(
            "results/{index}_three_days/models/ringcast_three_days/all", index=["dst", "kp"]
        ),
        scores=expand("results/shipped_{index}/scores.csv", index=["dst", "symh"]),
    log:
        "logs/ship_models.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    params:
        job=plan.report_params.ship_models,
    shell:
        "python3 -m ringcast.stages ship {params.job:q} --log {log:q}"
        " --models {input.models:q} {input.realtime:q} {input.kp:q} {input.outlook:q}"
        " --scores {input.scores:q}"


# Rewrite the manual's tables and figures, and the jobs' times. This writes into the source tree.
rule write_results:
    input:
        rules.all.input,
    log:
        "logs/write_results.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    params:
        job=plan.report_params.write_results,
    shell:
        "python3 -m ringcast.stages fill_manual {params.job:q} --log {log:q} --results results"
