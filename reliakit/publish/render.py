"""HTML and PDF from an executed notebook, and from nothing else."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reliakit.errors import InputError
from reliakit.publish.document import Document
from reliakit.publish.exporters import HtmlExporter, PdfExporter
from reliakit.publish.files import write_whole
from reliakit.publish.run_folder import index_link


@dataclass(frozen=True)
class Rendered:
    document: Document
    html: Path
    pdf: Path
    warnings: list[str]


@cache
def _exporters() -> tuple[HtmlExporter, PdfExporter]:
    return HtmlExporter(), PdfExporter()


def render(notebook: NotebookNode, path: Path) -> Rendered:
    """Write the two files under the name of `path`. Neither is written unless both can be made."""
    to_html, to_pdf = _exporters()
    html, _ = to_html.from_notebook_node(notebook, {"index": index_link(path.parent)})
    pdf, resources = to_pdf.from_notebook_node(notebook)
    rendered = Rendered(
        resources["report"], path.with_suffix(".html"), path.with_suffix(".pdf"), resources["warnings"]
    )
    write_whole(rendered.html, html)
    write_whole(rendered.pdf, pdf)
    return rendered


def read_executed(path: Path) -> NotebookNode:
    """The notebook, provided that it ran to its end: a part of a report must not pass for the whole."""
    try:
        notebook: NotebookNode = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except OSError as error:
        raise InputError(f"{path}: the notebook cannot be read ({error.strerror}). Check the path.") from None
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path.name} is not a Jupyter notebook. Name an executed .ipynb file.") from None
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type != "code" or not cell.source.strip():
            continue
        raised = any(output.output_type == "error" for output in cell.outputs)
        if raised or cell.metadata.get("papermill", {}).get("status") == "failed":
            raise InputError(
                f"{path.name}, cell {number}: it ended in an error. Mend it and run the notebook again."
            )
        if cell.execution_count is None:
            raise InputError(
                f"{path.name}, cell {number}: it has not been run. Use Run All, save, and render again."
            )
    return notebook
