"""The places where we reach into Snakemake."""

from typing import Any

from snakemake.dag import DAG
from snakemake.logging import logger

from study.execution.jobs import Runner
from study.execution.progress import Progress


def connect(runner: Runner) -> None:
    """Have Snakemake rerun each job whose receipt does not hold, and call `runner` in a thread.

    Snakemake has no setting for the first. For the second, it would otherwise start a whole new
    Snakemake for each job, unless given --force-use-threads.
    """
    find_jobs_to_run = DAG.update_needrun

    async def with_receipts(dag: Any, *arguments: Any, **keywords: Any) -> None:
        if dag.workflow.execution_settings:
            dag.workflow.execution_settings.use_threads = True
        # A job on a cluster is told what to run, and must not question the jobs before it.
        for job in dag.jobs if dag.workflow.is_main_process else ():
            script = job.params.get("script")
            if script and not runner.is_current(script, job.input, job.output, job.log):
                dag.forcefiles.update(job.output)
        await find_jobs_to_run(dag, *arguments, **keywords)

    DAG.update_needrun = with_receipts


def filter_console(progress: Progress) -> None:
    """Its log file still gets everything."""
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(progress)
