"""Stand-ins for what other people's machines have."""

import site
import sysconfig
import venv
from pathlib import Path

AWKWARD = "Jo's Drive (lab)"


def environment_in(folder):
    """A virtual environment that borrows the tests' packages. Returns its Python and its own."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    lines = [f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages()]
    (packages / "borrowed.pth").write_text("".join(lines))
    return Path(folder, "bin", "python"), packages
