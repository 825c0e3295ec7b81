NETWORK = plan.network_flags()
workflow.global_resources["connections"] = plan.config.network.connections


rule download_files:
    """The files stay in data/downloads/, where a repeat of the job finds them again."""
    output:
        "data/manifests/{series}/{span}.json",
    params:
        job=plan.download,
    log:
        "logs/download_files/{series}/{span}.log",
    benchmark:
        "logs/download_files/{series}/{span}.tsv"
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(60),
        connections=1,
    shell:
        "{STAGE} download {params.job:q} --log {log:q}"
        " {NETWORK} --cache data/downloads --output {output:q}"
