import shutil

import pytest

from tests.course.marking import without_kernels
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
