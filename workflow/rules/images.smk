# These jobs have a low priority, so that the studies without images finish first.


# The frames that the archives hold for a storm. JSOC allows one connection.
rule search_frames:
    output:
        "data/frames/search/{span}.json",
    log:
        "logs/search_frames/{span}.log",
    benchmark:
        "logs/search_frames/{span}.tsv"
    priority: plan.pilots.search_priority
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
        connections=plan.config.network.connections,
    params:
        job=plan.data_params.search_frames,
    shell:
        "python3 -m ringcast.stages search_frames {params.job:q} --log {log:q}"
        " --output {output:q}"


# The frames in the user's own folder.
rule list_frames:
    output:
        frames="data/frames/folder.json",
        rejected="data/frames/folder_rejected.csv",
    log:
        "logs/list_frames.log",
    benchmark:
        "logs/list_frames.tsv"
    priority: -1
    resources:
        mem_mb=growing(400),
        runtime=growing(30),
    params:
        job=plan.data_params.list_frames,
    shell:
        "python3 -m ringcast.stages list_frames {params.job:q} --log {log:q}"
        " --output {output.frames:q} --rejected {output.rejected:q}"


# A storm's images, and why any frame was rejected. Only the frames tried are downloaded.
rule build_cube:
    input:
        frames=plan.inputs.frame_list,
        pilot=ancient(plan.pilots.before_cube),
    output:
        cube="data/cubes/{step}min_{size}px/{span}.nc",
        record="data/cubes/{step}min_{size}px/{span}.csv",
    log:
        "logs/build_cube/{step}min_{size}px/{span}.log",
    benchmark:
        "logs/build_cube/{step}min_{size}px/{span}.tsv"
    wildcard_constraints:
        size=r"\d+",
        span=r"[\d_-]+",
    priority: -1
    localrule: True
    resources:
        mem_mb=growing(1500),
        runtime=growing(120),
        connections=1 if plan.image_folder else plan.config.network.connections,
    params:
        job=plan.data_params.build_cube,
    shell:
        "python3 -m ringcast.stages cube {params.job:q} --log {log:q}"
        " $RINGCAST_NETWORK --frames {input.frames:q} --cache data/downloads/soho"
        " --output {output.cube:q} --record {output.record:q} --delete_raw $RINGCAST_DELETE_RAW"
        " --connections {resources.connections}"


# Check a few storms' cubes before the others start. The contact sheet stays if it fails.
rule judge_pilot:
    input:
        plan.pilots.cubes,
    output:
        "data/pilots/{step}min_{size}px/{span}/passed.json",
    log:
        "logs/judge_pilot/{step}min_{size}px/{span}.log",
    benchmark:
        "logs/judge_pilot/{step}min_{size}px/{span}.tsv"
    priority: -1
    localrule: True
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        job=plan.data_params.judge_pilot,
    shell:
        "python3 -m ringcast.stages pilot {params.job:q} --log {log:q}"
        " --cubes {input:q} --cache data/downloads/soho --output {output:q}"


# A cube at a smaller size, or with C2 as running differences.
rule derive_cube:
    input:
        "data/cubes/{step}min_{size}px/{span}.nc",
    output:
        "data/cubes/{step}min_{size}px/{form}_{shown}px/{span}.nc",
    log:
        "logs/derive_cube/{step}min_{size}px/{form}_{shown}px/{span}.log",
    benchmark:
        "logs/derive_cube/{step}min_{size}px/{form}_{shown}px/{span}.tsv"
    wildcard_constraints:
        form="plain|difference",
    priority: -1
    resources:
        mem_mb=growing(1500),
        runtime=growing(5),
    params:
        job=plan.data_params.derive_cube,
    shell:
        "python3 -m ringcast.stages derive_cube {params.job:q} --log {log:q}"
        " --cube {input:q} --output {output:q}"
