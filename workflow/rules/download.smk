# The files stay in data/downloads/, where a repeat of the job finds them again.
rule download_files:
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
        connections=plan.data_params.connections,
    params:
        job=plan.data_params.download_files,
    shell:
        "python3 -m ringcast.stages download {params.job:q} --log {log:q}"
        " $RINGCAST_NETWORK --cache data/downloads --output {output:q}"


# Fetch recent files again, in case the archive has refilled them.
rule refresh:
    log:
        "logs/refresh.log",
    localrule: True
    resources:
        mem_mb=growing(400),
        runtime=growing(60),
        connections=1,
    params:
        job=plan.data_params.refresh,
    shell:
        "python3 -m ringcast.stages refresh {params.job:q} --log {log:q}"
        " $RINGCAST_NETWORK --cache data/downloads --manifests data/manifests"
