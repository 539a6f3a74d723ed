"""./manet6 study: runs what a study still lacks, and writes its results."""

from argparse import Namespace
from pathlib import Path

from ..scenario import results
from ..scenario.simulate import progress_bar
from ..study import (cluster, design, identity, local_runs, repeats, results_folder, stored_study,
                     worker)
from ..study.tasks import Task, find_files, list_runs, list_tasks
from ..system import build
from ..system.errors import BadInput, Failure, as_typed, printable, say
from . import plugin_option

PACKAGES = [*build.PACKAGES_TO_RUN, "python3-scipy"]
MAX_JOBS = 512
_MAX_PRINTED_FAILURES = 10


def _list_missing(runs: list[Task], keeps_packets: bool) -> list[Task]:
    return [task for task in runs if not task.load()
            or (keeps_packets and task.find_unusable_file(reads_them=True))]


def _run(missing: list[Task], total: int, planned: design.Design, staging: Path,
         arguments: Namespace) -> None:
    if done := total - len(missing):
        say(f"{done:,} of {total:,} runs are done already")
    if without_packets := sum(1 for task in missing if task.load()):
        say(f"{without_packets:,} of {total:,} runs are repeated, to keep their packets")
    with progress_bar(total, done) as progress:
        if missing and arguments.scheduler:
            cluster.carry_out(missing, planned, progress, staging, arguments.scheduler)
        else:
            local_runs.carry_out(missing, planned, progress, staging,
                                 arguments.jobs or build.count_cores())


def print_results(paragraphs: list[str], out: Path) -> None:
    print(*paragraphs, f"Report: {as_typed(str(out / results.REPORT))}", sep="\n\n")


def _check_options(arguments: Namespace) -> None:
    if arguments.jobs is not None and not 1 <= arguments.jobs <= MAX_JOBS:
        raise BadInput(f"--jobs: must be from 1 to {MAX_JOBS}, not {arguments.jobs}")
    if arguments.jobs and arguments.scheduler:
        raise BadInput("--jobs: with --scheduler, the workers' threads decide")
    if arguments.verify is not None and arguments.verify < 1:
        raise BadInput(f"--verify: must be 1 or more, not {arguments.verify}")


def _fail_if_runs_failed(runs: list[Task]) -> None:
    failed = [task for task in runs if task.error]
    for task in failed[:_MAX_PRINTED_FAILURES]:
        say(printable(f"failed: {task}: {task.error}"))
    if failed:
        files = dict.fromkeys(results_folder.VERIFICATION_RUNS if task.is_repeat
                              else results_folder.RESULTS for task in failed)
        raise Failure(f"{len(failed):,} of {len(runs):,} runs failed; {' or '.join(files)} has "
                      "each reason, and the same command tries them again")


def study(arguments: Namespace) -> None:
    _check_options(arguments)
    catalogue = plugin_option.load(arguments.plugin,
                                   PACKAGES + (cluster.PACKAGES if arguments.scheduler else []))
    planned = design.read(arguments.study, arguments.quick, catalogue)
    planned.keeps_packets |= arguments.keep_packets
    out = arguments.out or Path("results") / (arguments.study.stem + "-quick" * arguments.quick)
    built = identity.of_build()
    tasks = list_tasks(planned, out / results_folder.RUNS, built)
    repeated = repeats.plan(planned, tasks, arguments.verify, built) if arguments.verify else {}
    design.say_notes(planned)
    # They need packages that the command may have installed a moment ago.
    from ..study import fonts, report
    fonts.provide(planned.list_labels())

    all_tasks = [*tasks, *repeated.values()]
    runs = list_runs(all_tasks)
    with results_folder.claimed(out) as staging:
        missing = _list_missing(runs, planned.keeps_packets)
        try:
            _run(missing, len(runs), planned, staging, arguments)
        finally:
            if identity.of_build() != built:
                for task in missing:
                    results_folder.remove(task.file)
                raise Failure("manet6 was changed while the study ran; run it again")
        errors = {task.file: task.error for task in missing}
        for task in all_tasks:
            task.error = errors.get(task.file, "")
        find_files(all_tasks)
        made = staging / "made"
        made.mkdir()
        printed = report.write(planned, tasks, made, repeated)
        stored_study.write_record(planned, tasks, repeated, made)
        stored_study.write_figures_file(planned, made)
        results_folder.publish(made, out)

    print_results(printed, out)
    _fail_if_runs_failed(runs)


def serve_plan(arguments: Namespace) -> None:
    worker.serve(arguments.sources)
