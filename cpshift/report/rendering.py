"""Fills a template, and writes the page."""

from __future__ import annotations

import base64
import hashlib
from os import PathLike
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

import cpshift
from cpshift.io.disk import write_bytes

_MOST_LISTED = 2000


def render(name: str, path: str | PathLike[str], **values: object) -> None:
    pages = Environment(
        loader=PackageLoader("cpshift.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["money"] = _money
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    assert pages.loader is not None
    script = pages.loader.get_source(pages, "report.js")[0]
    text = pages.get_template(name).render(
        most_listed=_MOST_LISTED,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=cpshift.__version__,
        **values,
    )
    write_bytes(text.encode(errors="xmlcharrefreplace"), Path(path))


def _money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00") if amount >= 1 else f"{amount:.3g}"
