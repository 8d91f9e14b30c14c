"""Run a notebook. If a cell hangs or crashes Python, only that cell fails."""

from collections import Counter
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute, IgnorePattern, LimitOutput
from nbgrader.utils import determine_grade, setenv

from tools.course.cells import error_in, grade_id, is_test, points, set_up_cells
from tools.course.folder import Course, CourseError
from tools.notebooks import Cell, Notebook

_STOPPED = "CellStopped"
_TRIES = 2  # A cell may time out once because the machine was busy.
_MAX_OUTPUTS, _MAX_CHARACTERS = 50, 20_000
# Whatever backend a student asks for, figures are drawn in the notebook.
_DRAW_INLINE = """\
import matplotlib
shell = get_ipython()
shell.enable_matplotlib = lambda gui=None, enable=shell.enable_matplotlib: enable("inline")
shell.enable_gui = matplotlib.use = lambda *arguments, **options: None
del matplotlib, shell
"""


def execute(course: Course, name: str, notebook: Notebook) -> None:
    """Run the notebook in a temporary folder that has a copy of the set's data files."""
    # Windows cannot delete the folder of a kernel that is still closing.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        course.copy_data_files(name, folder)
        resources = {"metadata": {"path": folder}}
        try:
            with setenv(NBGRADER_EXECUTION="autograde"):
                course.apply(notebook, resources, ExecuteEveryCell, IgnorePattern, LimitOutput)
        except RuntimeError as error:
            raise CourseError(f"Python would not start: {error}") from None


def what_happened(cell: Cell) -> str:
    """Why a cell failed, as a phrase to put after the cell's name. Empty if it did not fail."""
    if not (error := error_in(cell)):
        return ""
    if error.ename == _STOPPED:
        return error.evalue
    cause = error.evalue.strip().partition("\n")[0][:300]
    if error.ename in ("ModuleNotFoundError", "FileNotFoundError", "StdinNotImplementedError"):
        return f"needs something that is not here: {cause}"
    return f"raised {error.ename}: {cause}".removesuffix(": ")


def was_stopped(cell: Cell) -> bool:
    return bool((error := error_in(cell)) and error.ename == _STOPPED)


def failed_set_up(notebook: Notebook) -> list[str]:
    return [f"{grade_id(c)} {what_happened(c)}" for c in set_up_cells(notebook) if error_in(c)]


def failed_tests(notebook: Notebook) -> dict[str, str]:
    """What happened in each test that gave less than its points."""
    return {
        grade_id(cell): what_happened(cell) or "gave less than its points"
        for cell in notebook.cells
        if is_test(cell) and (determine_grade(cell)[0] or 0) < points(cell)
    }


class ExecuteEveryCell(Execute):  # type: ignore[misc]
    """Rerun the notebook without a slow cell. A bare `except:` would catch nbgrader's interrupt."""

    def preprocess(self, nb: Notebook, resources: Any = None, km: Any = None) -> Any:
        ensure_event_loop(prefer_selector_loop=True)  # pyzmq warns about Windows' own loop
        self.kernel_name, self.shutdown_kernel = "python3", "immediate"
        self.interrupt_on_timeout = False
        self.why_stopped: dict[int, str] = {}
        failures: Counter[int] = Counter()
        while True:
            self.running: int | None = None
            try:
                return super().preprocess(nb, resources, km)
            except (CellTimeoutError, DeadKernelError) as error:
                if self.running is None:
                    raise RuntimeError(error) from None
                failures[self.running] += 1
                if failures[self.running] >= _TRIES:
                    loop = f"ran for over {self.timeout} s: too slow, or an endless loop"
                    slow = isinstance(error, CellTimeoutError)
                    self.why_stopped[self.running] = loop if slow else "ended Python"

    def start_new_kernel(self, **options: Any) -> None:
        super().start_new_kernel(**options, stdout=DEVNULL, stderr=DEVNULL)

    def start_new_kernel_client(self) -> Any:
        client = super().start_new_kernel_client()
        client.execute(_DRAW_INLINE, silent=True)
        return client

    def preprocess_cell(self, cell: Cell, resources: Any, index: int) -> Any:
        if why := self.why_stopped.get(index):
            lines = [f"This cell {why}"]
            cell.outputs = [new_output("error", ename=_STOPPED, evalue=why, traceback=lines)]
            return cell, resources
        self.running = index
        return super().preprocess_cell(cell, resources, index)

    def on_cell_executed(self, **details: Any) -> None:
        """Fail the cell that calls exit(). Otherwise the kernel would stop during a later cell."""
        payload = details["execute_reply"]["content"].get("payload", ())
        if any(item.get("source") == "ask_exit" for item in payload):
            raise DeadKernelError("exit")
        super().on_cell_executed(**details)

    def output(self, outs: list[Any], msg: dict[str, Any], *rest: Any) -> Any:
        """Truncate very long output, but keep every error."""
        if msg["msg_type"] == "stream":
            msg["content"]["text"] = msg["content"]["text"][:_MAX_CHARACTERS]
        if len(outs) < _MAX_OUTPUTS or msg["msg_type"] in ("error", "execute_result"):
            return super().output(outs, msg, *rest)
        return None
