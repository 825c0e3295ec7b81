import sys
from functools import partial

from snakemake.utils import min_version

min_version("9.27")
project = str(workflow.current_basedir)  # this file's folder, also where it is used as a module
sys.path.insert(0, f"{project}/workflow")

from ringcast.planning import snakemake_internals
from ringcast.planning.announcement import announce
from ringcast.planning.as_planned import note_start_of_planning
from ringcast.planning.bundles import Bundles
from ringcast.planning.failure import report_failure, require_all_done
from ringcast.planning.job_environment import export_environment, provide_caches
from ringcast.planning.jobs import STUDY_NAME, growing, lock_folder
from ringcast.planning.leftover_files import remove_partial_files, withdraw_outdated_forecasts
from ringcast.planning.leftover_jobs import cancel_leftover_jobs
from ringcast.planning.plan import load_plan

submitted = snakemake_internals.submitted_config_files(workflow)
if submitted is None:
    note_start_of_planning()
plan = load_plan(config, project, checkpoints, submitted)
targets = partial(snakemake_internals.command_line_targets, workflow, rules)
bundles = Bundles(plan, workflow)
export_environment(plan.config)
snakemake_internals.leave_records_to_the_submitter(workflow)
snakemake_internals.limit_connections(workflow, plan.config.network.connections)


wildcard_constraints:
    study=STUDY_NAME,
    model=r"\w+",
    fold=r"\w+",


rule all:
    input:
        plan.pages(["all"]),
        "results/report/index.html",


include: "workflow/rules/download.smk"
include: "workflow/rules/images.smk"
include: "workflow/rules/resample.smk"
include: "workflow/rules/storms.smk"
include: "workflow/rules/folds.smk"
include: "workflow/rules/train.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/score.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


onstart:
    lock_folder()
    cancel_leftover_jobs(snakemake_internals.slurm_job_name(workflow), logger)
    cores = snakemake_internals.local_cores(workflow)
    provide_caches(on_cluster=cores is None)
    snakemake_internals.drop_default_rate_limit(workflow)
    jobs = snakemake_internals.due_jobs(workflow)
    remove_partial_files()
    if not snakemake_internals.only_touches(workflow):
        withdraw_outdated_forecasts(jobs)
    announce(plan, jobs, cores, logger)


onsuccess:
    require_all_done(plan, targets(), snakemake_internals.due_jobs(workflow), logger)


onerror:
    report_failure(plan, targets(), logger)
