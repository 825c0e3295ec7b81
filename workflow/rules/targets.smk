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


# Train the shipped models in the user's folder, on the data up to `train_until`.
rule retrain:
    input:
        plan.retraining.all_retrained,


rule copy_retrained:
    input:
        plan.retraining.trained,
    output:
        directory("results/retrained/{day}/{name}"),
    log:
        "logs/copy_retrained/{day}/{name}.log",
    wildcard_constraints:
        name=plan.retraining.name_pattern,
    localrule: True
    shell:
        "cp -R {input:q} {output:q} 2>{log:q}"


# Rebuild the models inside the package. This writes into the source tree.
rule ship_models:
    input:
        models=plan.retraining.to_ship,
        scores=expand("results/shipped_{index}/scores.csv", index=["dst", "symh"]),
    log:
        "logs/ship_models.log",
    localrule: True
    params:
        job=plan.retraining.ship_models,
    shell:
        "python3 -m ringcast.stages ship {params.job:q} --log {log:q}"
        " --models {input.models:q} --scores {input.scores:q}"


# Rewrite the manual's tables and figures, and the jobs' times. This writes into the source tree.
rule write_results:
    input:
        rules.all.input,
    log:
        "logs/write_results.log",
    localrule: True
    params:
        job=plan.report_params.write_results,
    shell:
        "python3 -m ringcast.stages fill_manual {params.job:q} --log {log:q} --results results"
