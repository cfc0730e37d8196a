"""Starting the study `s.toml` as a real run, and killing it."""

import signal
import subprocess
import sys
import time

# The command, with a pause in each chunk: a small run then lasts long enough to kill, anywhere.
SLOWLY = """import time
from dvsweep.cli import main
from dvsweep.engine.jobs.task import Task
solve = Task.solve
Task.solve = lambda *arguments: time.sleep(0.04) or solve(*arguments)
main()
"""


def listed(output):
    journal = output.with_name(output.name + ".journal")
    return journal.read_text().count('"chunk"') if journal.exists() else 0


def start(output, *options, **popen):
    """A run, once it has listed more chunks than it found."""
    found = listed(output)
    command = [sys.executable, "-c", SLOWLY, "run", "s.toml", "-o", output, "--workers", "1"]
    command += options
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **popen)
    while listed(output) == found:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    return process


def kill(process):
    process.kill()
    process.communicate()
    assert process.returncode == -signal.SIGKILL
