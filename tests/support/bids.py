"""The official BIDS validator."""

import json
import os
import subprocess
import sys
from pathlib import Path


def validate(root):
    """Fail on any error; warnings pass."""
    done = subprocess.run(
        [Path(sys.executable).with_name("bids-validator-deno"), root, "--format", "json"],
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith("{"), done.stderr
    result = json.loads(done.stdout)
    errors = [issue for issue in result["issues"]["issues"] if issue["severity"] == "error"]
    assert not errors, errors
    assert result["summary"]["subjects"]
