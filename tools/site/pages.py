"""Turn the chapters, which are stored as plain notebooks, into the pages of the site."""

import copy
import json
import re
from html import escape
from pathlib import Path

from nbformat.v4 import new_markdown_cell, new_notebook

from restock.printing import plain
from tools.course.handouts import exercises_in
from tools.notebooks import Cell, Notebook, tagged, title
from tools.site.downloads import ARCHIVE
from tools.site.figures import FORMATS, Figure, figures_in
from tools.site.opening import gather_set_up


def slider_html(folder: Path) -> str:
    """The slider for the frames in `folder`, if any. It is hidden until slider.js has run."""
    if not folder.exists():
        return ""
    slider = json.loads((folder / "slider.json").read_text(encoding="utf-8"))
    frames = [
        {"src": f"../frames/{folder.name}/{n}.svg", "value": plain(value), "title": title}
        for n, (value, title) in enumerate(zip(slider["values"], slider["titles"], strict=True))
    ]
    return (
        f'<div class="slider" data-frames="{escape(json.dumps(frames))}" hidden>'
        f'<label for="slider-{folder.name}">{escape(slider["label"])}</label>'
        f'<input id="slider-{folder.name}" type="range" min="0" max="{len(frames) - 1}" '
        f'value="{slider["start"]}" autocomplete="off"><output aria-hidden="true"></output></div>'
    )


def figure_html(figure: Figure, slider: str = "", more: str = "") -> str:
    stem = f"../figures/{figure.name}"
    files = " ".join(f'<a href="{stem}.{end}">{end.upper()}</a>' for end in FORMATS)
    caption = figure.caption.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    return (
        f'<figure class="book-figure" id="figure-{figure.name}">\n'
        f'<img src="{stem}.svg" alt="{escape(figure.alt)}">{slider}\n'
        f"<figcaption>\n\n{caption}\n\n"
        f'<p class="figure-files"><code>{figure.name}</code> {files} {more}</p>\n'
        "</figcaption>\n</figure>"
    )


def handout_link(name: str, text: str) -> str:
    return f'<a href="../handouts/{name}.ipynb" download>{escape(text)}</a>'


def _link_own_download(name: str, markdown: str) -> str:
    """A chapter's link to its own file becomes a download of the whole notebook."""
    download = rf'<a href="../_sources/chapters/{name}.ipynb" download>\1</a>'
    return re.sub(rf"\[([^][]+)\]\({re.escape(name)}\.ipynb\)", download, markdown)


def _tag(cell: Cell, tag: str) -> None:
    cell.metadata.tags = [*cell.metadata.get("tags", []), tag]


def _fold(cell: Cell, what: str) -> None:
    _tag(cell, "hide-cell")
    cell.metadata.mystnb = {"code_prompt_show": what, "code_prompt_hide": what}


def for_the_site(name: str, executed: Notebook, frames: Path) -> Notebook:
    """Join each figure to its slider, caption and files, fold the code, and link the handout."""
    notebook = copy.deepcopy(executed)
    cells = notebook.cells
    if set_up := gather_set_up(name, cells):
        _fold(set_up, "Set-up")
    for figure in figures_in(notebook):
        code = cells[figure.cell]
        code.outputs = []
        _fold(code, f"Code for Figure {figure.number}")
        html = figure_html(figure, slider_html(frames / figure.name))
        cells[figure.cell : figure.cell + 2] = new_markdown_cell(html), code
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = cell.source.replace(". ∎", ".\N{NO-BREAK SPACE}∎")
            cell.source = _link_own_download(name, cell.source)
        if tagged(cell, "solution"):
            _fold(cell, "Solution code")
        elif tagged(cell, "check"):
            cell.outputs = []
        elif re.match("## Exercises", cell.source):
            link = handout_link(name, "student notebook")
            cell.source += (
                '\n\n<p class="handout">To work on these exercises without seeing the solutions, '
                f'download <a href="../{ARCHIVE}.zip" download>{ARCHIVE}.zip</a>. Its folder '
                f"<code>exercises</code> contains this chapter’s {link} and the library that the "
                "notebook imports.</p>"
            )
    return notebook


def outline(markdown: str) -> str:
    """Only the headings of a page. The menu and the links from other pages need no more."""
    heading, *subheadings = re.findall(r"^#+ .+", markdown, re.M)
    return "\n\n".join([heading, "This page is left out of the preview.", *subheadings])


def notebook_outline(notebook: Notebook) -> Notebook:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return new_notebook(cells=[new_markdown_cell(outline(text))], metadata=notebook.metadata)


def gallery(chapters: dict[str, Notebook]) -> str:
    parts = []
    for name, notebook in chapters.items():
        if figures := figures_in(notebook):
            parts.append(f"## {title(notebook)}")
        for figure in figures:
            home = f'<a href="{name}.html#figure-{figure.name}">See it in its chapter</a>'
            parts.append(figure_html(figure, more=home))
    return "\n\n".join(parts)


def handout_list(chapters: dict[str, Notebook]) -> str:
    return "\n".join(
        f"- {handout_link(name, title(notebook))}"
        for name, notebook in chapters.items()
        if exercises_in(notebook)
    )


def getting_a_copy(repository: str) -> str:
    if repository:
        return (
            f"To get a copy of the project, run `git clone {repository}`, or download it from "
            f"[its repository]({repository}). Its README says how to set it up."
        )
    return (
        "The project is the folder from which this site was built. It contains the file `make.py`. "
        "You cannot download the project from this site, so ask whoever gave you the site for a "
        f"copy. `{ARCHIVE}.zip` is not enough, because it has only the notebooks and the library."
    )
