import shutil

import pytest

from tests.course.marking import without_kernels
from tools.course import marks, sheet, upload
from tools.course.create import create
from tools.course.folder import Course


@pytest.fixture(scope="session")
def fresh_course(tmp_path_factory):
    """To read, or to copy."""
    with without_kernels():
        return create(tmp_path_factory.mktemp("cours d'été"))


@pytest.fixture
def new_course(fresh_course, tmp_path):
    return Course(shutil.copytree(fresh_course.root, tmp_path / "course"))


@pytest.fixture
def no_kernels():
    with without_kernels():
        yield


@pytest.fixture
def fill(tmp_path):
    def fill(data, rows, column="", rescale=False):
        """The text of the upload, and the report."""
        (tmp_path / "in.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        export = sheet.read(tmp_path / "in.csv", "hw1", column, rescale)
        report = upload.fill(export, rows)
        marks.write_table(tmp_path / "out.csv", export.table, export.separator)
        return (tmp_path / "out.csv").read_text(encoding="utf-8"), "\n".join(report)

    return fill
