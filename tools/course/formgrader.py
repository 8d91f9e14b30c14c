"""Open a course in JupyterLab, with Formgrader: `python -m tools.course.formgrader DIR`."""

import argparse
import os
from pathlib import Path

from jupyterlab.labapp import LabApp

from tools.course.folder import Course, command_line

# Formgrader renders a submission with nbconvert's exporter, so we configure that exporter.
_PAGE = Path(__file__).resolve().with_suffix(".html.j2")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to JupyterLab.")
    parser.add_argument("DIR", help="the course folder")
    arguments, options = parser.parse_known_args()
    with command_line():
        os.chdir(Course(arguments.DIR).root)  # Formgrader must start in the course folder
    options += ["--allow-root", f"--ServerApp.root_dir={os.getcwd()}"]
    options += [f"--HTMLExporter.template_file={_PAGE}"]
    for name in "markdown2html", "without_scripts":
        options += [f"--HTMLExporter.filters={name}=tools.course.safe_html.{name}"]
    LabApp.launch_instance(options)  # type: ignore[no-untyped-call]
