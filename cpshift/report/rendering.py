"""Fills a template, and writes the page."""

from __future__ import annotations

import base64
import hashlib
from functools import partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from cpshift.io.disk import write_bytes
from cpshift.io.endings import require_page_name
from cpshift.report.numbers import money
from cpshift.version import __version__

_MOST_LISTED = 2000


def render(name: str, path: Path, **values: object) -> None:
    """The page's security policy lets only our own script run, which it knows by its hash."""
    require_page_name(path)
    pages = Environment(
        loader=PackageLoader("cpshift.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["money"] = partial(money, separator=",")
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    assert pages.loader is not None
    script = pages.loader.get_source(pages, "report.js")[0]
    text = pages.get_template(name).render(
        most_listed=_MOST_LISTED,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
        **values,
    )
    write_bytes(text.encode(errors="xmlcharrefreplace"), path)
