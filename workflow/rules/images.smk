rule search_frames:
    """The frames that the archives hold for a storm. JSOC allows one connection."""
    output:
        "data/frames/search/{span}.json",
    log:
        "logs/search_frames/{span}.log",
    benchmark:
        "logs/search_frames/{span}.tsv"
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
        connections=plan.config.network.connections,
    params:
        job=plan.data.search,
    shell:
        "{STAGE} search_frames {params.job:q} --log {log:q}" " --output {output:q}"


rule list_frames:
    """The frames in the user's own folder."""
    output:
        frames="data/frames/folder.json",
        rejected="data/frames/folder_rejected.csv",
    log:
        "logs/list_frames.log",
    benchmark:
        "logs/list_frames.tsv"
    resources:
        mem_mb=growing(400),
        runtime=growing(30),
    params:
        job=plan.data.list_folder,
    shell:
        "{STAGE} list_frames {params.job:q} --log {log:q}"
        " --output {output.frames:q} --rejected {output.rejected:q}"


rule build_cube:
    """A storm's images, and why any frame was rejected. Only the frames tried are downloaded."""
    input:
        frames=plan.data.frames,
    output:
        cube="data/cubes/{step}min_{size}px/{span}.nc",
        record="data/cubes/{step}min_{size}px/{span}.csv",
    log:
        "logs/build_cube/{step}min_{size}px/{span}.log",
    benchmark:
        "logs/build_cube/{step}min_{size}px/{span}.tsv"
    localrule: True
    resources:
        mem_mb=growing(1500),
        runtime=growing(120),
        connections=1 if plan.data.image_folder else plan.config.network.connections,
    params:
        job=plan.data.cube,
    shell:
        "{STAGE} cube {params.job:q} --log {log:q}"
        " {NETWORK} --frames {input.frames:q} --cache data/downloads/soho"
        " --output {output.cube:q} --record {output.record:q}"
