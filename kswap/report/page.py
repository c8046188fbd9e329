"""A page of tables and figures, written as Markdown and as one self-contained HTML file."""

import base64
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from kswap.report import formats
from kswap.report.charts import Chart
from kswap.report.drawing import draw_all
from kswap.report.formats import Table
from kswap.system.files import write_atomically


@dataclass(frozen=True)
class Section:
    title: str
    tables: list[Table]
    charts: list[Chart] = field(default_factory=list)


@dataclass(frozen=True)
class Page:
    title: str
    opening: dict[str, str]  # lines by their topics
    sections: list[Section]
    file_names: tuple[str, str] = ("README.md", "report.html")
    linked: tuple["Page", ...] = ()
    credit: str = ""

    def write(self, out: Path, helpers: Executor | None = None) -> None:
        """Write the page, its figures and the pages that it links to."""
        sections = [section for section in self.sections if section.tables or section.charts]
        charts, pictures = [chart for section in sections for chart in section.charts], {}
        for chart, files in zip(charts, draw_all(charts, helpers), strict=True):
            pictures[chart.name] = base64.b64encode(files["png"]).decode()
            for suffix, content in files.items():
                write_atomically(out / f"{chart.name}.{suffix}", content)
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader("kswap.report"),
            autoescape=jinja2.select_autoescape(),
            trim_blocks=True,
            keep_trailing_newline=True,
            undefined=jinja2.StrictUndefined,
        )
        environment.filters |= {"markdown": formats.as_markdown, "text": formats.markdown_text}
        environment.tests["strong"] = lambda text: isinstance(text, formats.Strong)
        for name in self.file_names:
            template = environment.get_template(f"page{Path(name).suffix}")
            text = template.render(page=self, sections=sections, pictures=pictures)
            write_atomically(out / name, text)
        for page in self.linked:
            page.write(out, helpers)
