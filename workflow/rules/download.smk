NETWORK = plan.data.network_flags
workflow.global_resources["connections"] = plan.config.network.connections


rule download_files:
    """The files stay in data/downloads/, where a repeat of the job finds them again."""
    output:
        "data/manifests/{series}/{span}.json",
    log:
        "logs/download_files/{series}/{span}.log",
    benchmark:
        "logs/download_files/{series}/{span}.tsv"
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(60),
        connections=1,
    params:
        job=plan.data.download,
    shell:
        "{STAGE} download {params.job:q} --log {log:q}"
        " {NETWORK} --cache data/downloads --output {output:q}"


rule refresh:
    log:
        "logs/refresh.log",
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(60),
        connections=1,
    """Fetch recent files again, in case the archive has refilled them."""
    params:
        job=plan.data.refresh,
    shell:
        "{STAGE} refresh {params.job:q} --log {log:q}"
        " {NETWORK} --cache data/downloads --manifests data/manifests"
