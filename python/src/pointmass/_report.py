"""The report as a value that a notebook shows."""

import html
import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Report:
    """One page of HTML that needs no other file. As the last value of a notebook's cell, it is shown inline."""

    html: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page to a file."""
        Path(path).expanduser().write_text(self.html, encoding="utf-8")

    def __repr__(self) -> str:
        return "<PointMass report: show it in a notebook, or save('report.html') and open that in a browser>"

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and the notebook's leave each other alone.
        style = "width: 100%; height: 800px; border: 0; background: white"
        return f'<iframe title="PointMass report" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'
