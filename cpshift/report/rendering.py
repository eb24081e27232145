"""Fills a template, and writes the page."""

from __future__ import annotations

import base64
import hashlib
from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from cpshift.check.roster_terms import hours
from cpshift.io.agendas import day_label
from cpshift.io.disk import write_bytes
from cpshift.io.endings import require_page_name
from cpshift.report.numbers import money
from cpshift.version import __version__

_MOST_LISTED = 2000
_SCRIPTS = ("report.js", "lists.js", "controls.js")  # in this order, as one script


def render(name: str, path: Path, **values: object) -> None:
    require_page_name(path)
    write_bytes(page_bytes(name, **values), path)


def page_bytes(name: str, **values: object) -> bytes:
    text = _environment().get_template(name).render(**values)
    return text.encode(errors="xmlcharrefreplace")


@cache
def _environment() -> Environment:
    """A page's security policy lets only our own script run, which it knows by its hash."""
    loader = PackageLoader("cpshift.report", "assets")
    pages = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["money"] = partial(money, separator=",")
    pages.filters["hours"] = hours
    pages.filters["day"] = day_label
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "\n".join(loader.get_source(pages, name)[0] for name in _SCRIPTS)
    pages.globals |= {
        "most_listed": _MOST_LISTED,
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "version": __version__,
    }
    return pages
