"""nbconvert exporters: an executed notebook through a Jinja2 layout to HTML, or to Typst and on to PDF."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst
from jinja2 import Environment, StrictUndefined
from nbconvert.exporters import TemplateExporter
from nbformat import NotebookNode
from traitlets import default

from reliakit import bundled
from reliakit.publish.document import Document, read_document
from reliakit.publish.fonts import fonts, uncovered
from reliakit.publish.markdown import data_uri, to_html
from reliakit.publish.typst_source import literal, to_typst


class _LayoutExporter(TemplateExporter):
    """Gives the layout `resources.report`, the notebook read as a `Document`."""

    @default("template_paths")
    def _template_paths(self, *_: Any) -> list[str]:
        return [*self.extra_template_paths, str(bundled.LAYOUTS)]

    def _create_environment(self) -> Environment:
        environment: Environment = super()._create_environment()
        environment.undefined = StrictUndefined
        environment.trim_blocks = environment.lstrip_blocks = True
        return environment

    def from_notebook_node(
        self, nb: NotebookNode, resources: dict[str, Any] | None = None, **kw: Any
    ) -> tuple[Any, dict[str, Any]]:
        resources = {"index": None, "warnings": []} | (resources or {})
        return super().from_notebook_node(nb, resources, **kw)

    def _preprocess(self, nb: NotebookNode, resources: dict[str, Any]) -> tuple[NotebookNode, dict[str, Any]]:
        nb, resources = super()._preprocess(nb, resources)
        resources["report"] = read_document(nb)
        return nb, resources


class HtmlExporter(_LayoutExporter):
    """One offline page. Everything that the layout prints is escaped."""

    output_mimetype = "text/html"

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"file_extension": ".html", "template_file": "report.html.j2"} | options)

    def _create_environment(self) -> Environment:
        environment = super()._create_environment()
        environment.autoescape = True
        environment.filters.update(markdown=to_html, data_uri=data_uri)
        return environment


class PdfExporter(_LayoutExporter):
    """A PDF by way of Typst. Everything that the layout prints becomes a Typst literal."""

    output_mimetype = "application/pdf"

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"file_extension": ".pdf", "template_file": "report.typ.j2"} | options)

    def _create_environment(self) -> Environment:
        environment = super()._create_environment()
        environment.finalize = literal
        environment.filters.update(markdown=to_typst)
        return environment

    def from_notebook_node(  # type: ignore[override]
        self, nb: NotebookNode, resources: dict[str, Any] | None = None, **kw: Any
    ) -> tuple[bytes, dict[str, Any]]:
        source, resources = super().from_notebook_node(nb, resources, **kw)
        report: Document = resources["report"]
        drawn = "".join(
            picture.data.decode() for picture in report.pictures if picture.mime == "image/svg+xml"
        )
        if missing := uncovered(source + drawn):
            resources["warnings"].append(
                f'The bundled font lacks "{missing[:20]}". The PDF takes these letters from the system\'s'
                " fonts; if they are missing there too, install a font that has them, such as Noto, and"
                " render again."
            )
        with TemporaryDirectory(prefix="reliakit-") as name:
            folder = Path(name)
            for picture in report.pictures:
                (folder / picture.file).write_bytes(picture.data)
            (folder / "report.typ").write_bytes(source.encode())
            pdf = typst.compile(folder / "report.typ", root=folder, font_paths=fonts(system=bool(missing)))
        assert isinstance(pdf, bytes)
        return pdf, resources
