from pathlib import Path

# Builds the font cache now. In one of nbval's kernels, the notice of that would be an output.
import matplotlib.font_manager
import pytest

from tools.install import COMMAND, leave_ascii_locale

pytest.register_assert_rewrite("tests.library.checks")
leave_ascii_locale()
# No test may open a window. Unlike MPLBACKEND, this leaves the kernels their own backend.
matplotlib.use("agg")


def pytest_terminal_summary(terminalreporter):
    """nbval shows what differs, but not what to do about it."""
    files = {Path(report.location[0]) for report in terminalreporter.getreports("failed")}
    for name in sorted(file.stem for file in files if file.suffix == ".ipynb"):
        terminalreporter.write_line(
            f"{name} no longer gives its stored outputs. "
            f"If the change is meant, run: {COMMAND} refresh ONLY={name}"
        )
