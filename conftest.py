from pathlib import Path

# Build the font cache now. In an nbval kernel, Matplotlib's notice about it would be an output.
import matplotlib.font_manager
import pytest

from tools.install import COMMAND, leave_ascii_locale

pytest.register_assert_rewrite("tests.library.checks")
leave_ascii_locale()
# No test may open a window. Unlike MPLBACKEND, this does not change the kernels' backend.
matplotlib.use("agg")


def pytest_terminal_summary(terminalreporter):
    """Say how to update a failed notebook, since nbval shows only the difference."""
    files = {Path(report.location[0]) for report in terminalreporter.getreports("failed")}
    for name in sorted(file.stem for file in files if file.suffix == ".ipynb"):
        terminalreporter.write_line(
            f"{name} no longer gives its stored outputs. "
            f"If the change is intended, run: {COMMAND} refresh ONLY={name}"
        )
