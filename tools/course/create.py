"""Make a course folder, or update its student notebooks: `python -m tools.course.create DIR`."""

import argparse
import json
import re
from pathlib import Path

from tools import notebooks
from tools.course.folder import Course, CourseError, command_line
from tools.course.handouts import handouts
from tools.course.release import renew
from tools.site.downloads import ARCHIVE, archive

HOMEWORK = sorted((notebooks.ROOT / "homework").glob("*.ipynb"))


def create(folder: str | Path) -> Course:
    course = Course(folder, create=True)
    for original in HOMEWORK:
        if not (path := course.notebook("source", original.stem)).exists():
            notebooks.write_whole(path, _with_course_name(original, course.name))
    course.folder("submitted").mkdir(parents=True, exist_ok=True)
    failures = []
    for name in course.sets():
        try:
            renew(course, name)
            print("To hand out:", course.notebook("release", name))
        except CourseError as error:
            failures.append(str(error))
    library = course.folder("release") / f"{ARCHIVE}.zip"
    library.parent.mkdir(parents=True, exist_ok=True)
    library.write_bytes(archive(handouts(teacher=False)))
    print("To hand out:", library)
    if failures:
        raise CourseError("\n".join(failures))
    return course


def _with_course_name(original: Path, name: str) -> str:
    notebook = notebooks.read(original)
    line = f"COURSE = {json.dumps(name, ensure_ascii=False)}"
    for cell in notebook.cells:
        cell.source = re.sub(r'^COURSE = ".*"', lambda _: line, cell.source, flags=re.M)
    return notebooks.as_text(notebook)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("DIR", help="the course folder, outside this checkout")
    with command_line():
        print(
            "Your notebooks, with solutions, are in",
            create(parser.parse_args().DIR).folder("source"),
        )
