# A study's page, with its figures and tables.
rule write_page:
    input:
        plan.inputs.analyses,
        plan.inputs.companion_scores,
        plan.inputs.storm_table,
        plan.inputs.forecasts,
        "results/{study}/scores.csv",
        "results/{study}/differences.csv",
        "results/{study}/provenance.json",
        series="data/series/{study}.parquet",
        hourly=plan.inputs.hours_behind_series,
        published=ancient(plan.inputs.published_scores),
    output:
        report(directory("results/report/{study}"), category="{study}", patterns=["{figure}.png"]),
    log:
        "logs/write_page/{study}.log",
    benchmark:
        "logs/write_page/{study}.tsv"
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        job=plan.report_params.write_page,
    shell:
        "python3 -m ringcast.stages page {params.job:q} --log {log:q}"
        " --results results --series {input.series:q} --published {input.published:q}"
        " --hourly {input.hourly:q} --output {output:q}"


# A study with images takes days. Beside one, the first page is also written as each study ends.
rule show_progress:
    input:
        "results/report/{study}",
    output:
        touch("results/report/.shown/{study}"),
    log:
        "logs/show_progress/{study}.log",
    localrule: True
    params:
        job=lambda wildcards: plan.report_params.show_progress(plan.chosen_studies(targets())),
    shell:
        "python3 -m ringcast.stages progress {params.job:q} --log {log:q}"
        " --page results/report/index.html"


# The first page, from every study that has a page.
rule write_first_page:
    input:
        lambda wildcards: plan.pages(targets()),
        lambda wildcards: plan.progress_marks(targets()),
    output:
        "results/report/index.html",
    log:
        "logs/write_first_page.log",
    benchmark:
        "logs/write_first_page.tsv"
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(2),
    params:
        job=plan.report_params.write_first_page,
    shell:
        "python3 -m ringcast.stages first_page {params.job:q} --log {log:q} --output {output:q}"
