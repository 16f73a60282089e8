"""Let jobs start from a Python that lies in a folder such as `My Drive`. Light.

Snakemake 9.27 leaves the interpreter's path unquoted in the command of a script, and in that of a
cluster job. Once it quotes them itself, the replacements below find nothing to replace.
"""

import shlex
import sys
from functools import cache
from typing import Any


@cache  # a workflow may use ours as a module twice
def quote_interpreter() -> None:
    if shlex.quote(sys.executable) != sys.executable:
        _quote_for_scripts()
        _quote_for_cluster_jobs()


def _quote_for_scripts() -> None:
    from snakemake.script import PythonScript

    execute = PythonScript._execute_cmd

    def quoted(script: Any, command: str, **values: Any) -> Any:
        return execute(script, command.replace("{py_exec} ", "{py_exec:q} "), **values)

    PythonScript._execute_cmd = quoted


def _quote_for_cluster_jobs() -> None:
    from snakemake_interface_executor_plugins.executors.real import RealExecutor

    command_of = RealExecutor.format_job_exec
    bare, safe = (f"{path} -m snakemake" for path in (sys.executable, shlex.quote(sys.executable)))

    def quoted(executor: Any, job: Any) -> str:
        return command_of(executor, job).replace(bare, safe)

    RealExecutor.format_job_exec = quoted
