"""Run a command that submits to Slurm, and cancel its first person's submission in mid-run.

It runs under tools/with-slurm, and leaves Slurm's account of every submission in sacct.txt.
"""

import subprocess
import sys
import time
from pathlib import Path


def asked(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def running_on_people():
    """Only a person's group asks for two cores at this stage. The second node's may finish."""
    running = ["--states=running", "--nodelist=first"]
    rows = asked("squeue", "--noheader", *running, "--format=%i %C").splitlines()
    return [number for number, cores in map(str.split, rows) if cores == "2"]


def main(command):
    run = subprocess.Popen(command)
    while run.poll() is None:
        if any(Path("results/logs").glob("preprocess/*")) and (jobs := running_on_people()):
            asked("scancel", jobs[0])
            break
        time.sleep(0.1)
    run.wait(timeout=600)  # if it hangs, it ends with this script, as Slurm does
    fields = "--format=JobName,State,ReqMem,TimelimitRaw,Partition,NodeList"
    Path("sacct.txt").write_text(asked("sacct", "--allocations", "--parsable2", fields))
    return run.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
