"""Show progress by study, not a block of text for each job: `snakemake --logger ringcast`.

The plugin for rich shows progress by rule, and here all studies share the same few rules.
Snakemake imports this package at every start, before it reads the Snakefile. So it must not import
ringcast, or the installed copy would stand in for the one beside the Snakefile.
"""

import logging
import os
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_ringcast.display import Display
from snakemake_logger_plugin_ringcast.run import Job, Run
from snakemake_logger_plugin_ringcast.words import closing_summary, failure_text, report_text

NOTHING_TO_DO = "Nothing to be done"
SUPPRESSED = (
    # Snakemake says these of any failed job. The job's own failure says more.
    "RuleException",
    "Exiting because a job execution failed",
    "At least one job did not complete successfully",
    # Beside a study with images, the first page is written early on purpose.
    "output files of rule write_first_page were not present",
)
FAILURES_SHOWN_AT_ONCE = 3  # for each part of the run; without a network, every download fails


class LogHandler(LogHandlerBase):
    """The log handler. It takes over at the record with `due_jobs`, from planning.announcement."""

    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self.held_back: list[str] = []  # what Snakemake says before the run starts
        self.display: Display | None = None
        if self.writes_to_stream:
            os.environ["RINGCAST_SHOWS_PROGRESS"] = "1"  # jobs then write only to their logs

    @property
    def writes_to_stream(self) -> bool:
        """Whether to replace Snakemake's output. Not with flags that ask for more or less of it."""
        asked = self.common_settings
        for_more = [asked.verbose, asked.printshellcmds, asked.debug_dag, asked.show_failed_logs]
        return not any([asked.dryrun, asked.quiet, *for_more])

    def emit(self, record: logging.LogRecord) -> None:
        if not self.writes_to_stream:
            return
        if self.display:
            self._follow(record, self.display)
        elif hasattr(record, "due_jobs"):
            self.held_back.clear()
            self.display = Display(Run([Job(**job) for job in record.due_jobs]))
            self.display.start(record.getMessage())
        elif record.getMessage().startswith(NOTHING_TO_DO):
            self.held_back = [f"{NOTHING_TO_DO}: all is up to date.", *report_text()]
        elif record.levelno >= logging.WARNING:
            print(self.format(record), file=sys.stderr)
        elif not hasattr(record, "event"):
            self.held_back.append(self.format(record))

    def _follow(self, record: logging.LogRecord, display: Display) -> None:
        run = display.run
        fields = vars(record)
        match fields.get("event"):
            case LogEvent.JOB_INFO if fields["log"]:
                job = Job(fields["rule_name"], fields["wildcards"], fields["log"][0])
                run.start(fields["jobid"], job)
            case LogEvent.JOB_FINISHED:
                run.finish(fields["job_id"])
            case LogEvent.PROGRESS if fields["done"] == fields["total"]:
                run.finish_all()
            case LogEvent.JOB_ERROR:
                self._fail(display, fields["jobid"], fields["rule_msg"])
            case LogEvent.GROUP_ERROR:
                for job_error in fields["job_error_info"]:
                    self._fail(display, job_error["jobid"], fields.get("msg"))
            case _ if record.levelno >= logging.WARNING:
                if not any(words in record.getMessage() for words in SUPPRESSED):
                    display.say(self.format(record))

    def _fail(self, display: Display, jobid: int, executor_message: str | None) -> None:
        job = display.run.fail(jobid, executor_message or "")
        if job and len(display.run.part_of(job).failed) <= FAILURES_SHOWN_AT_ONCE:
            display.say(failure_text(job))

    def close(self) -> None:
        """Print the closing summary. Python may call this more than once."""
        lines = self.held_back
        if self.display:
            self.display.stop()
            lines = closing_summary(self.display.run)
        self.held_back = []
        self.display = None
        for line in lines:
            print(line, file=sys.stderr)
        super().close()
