"""Refuses an output whose name promises another format than the one that would be written.

An ending that names no known format, as in `plan.tmp` or `plan.2027-03`, promises nothing.
"""

from __future__ import annotations

from pathlib import Path

from cpshift.io.files import form_of
from cpshift.model.errors import InputError

_FORMATS = {
    "web page": ".html .htm",
    "data": ".json .csv .tsv .txt .xml .yaml .yml .toml .ics .ical .parquet .sqlite .db",
    "workbook": ".xlsx .xls .xlsm .xlsb .xltx .ods .numbers",
    "document": ".pdf .ps .doc .docx .odt .rtf .md .tex .ppt .pptx .odp .epub .mht .mhtml",
    "picture": ".png .jpg .jpeg .gif .bmp .tif .tiff .webp .svg .eps",
    "archive": ".zip .tar .tgz .bz2 .xz .zst .7z .rar",
}
_KNOWN = {ending for endings in _FORMATS.values() for ending in endings.split()}


def require_page_name(path: Path) -> None:
    if (ending := _promise(path)).removesuffix(".gz") not in ("", ".html", ".htm"):
        remedy = "end the name with .html; a browser can print that page as PDF"
        raise InputError([f"a report is HTML, and cannot be {ending}; {remedy}"], str(path))


def require_result_name(path: Path) -> None:
    """For a plan or a roster. JSON is text, so it may be `.txt`."""
    ending = _promise(path)
    if form_of(path) == "json" and ending.removesuffix(".gz") not in ("", ".json", ".txt"):
        remedy = "end the name with .json, .json.gz, .xlsx or .csv, or name a folder"
        raise InputError([f"cpshift cannot write {ending} here; {remedy}"], str(path))


def require_scenario_name(path: Path) -> None:
    require_result_name(path)
    if form_of(path) == "csv":
        raise InputError(["a scenario takes several CSV files; name a folder"], str(path))


def require_folder_name(path: Path) -> None:
    """For an output that is always a folder of files."""
    if not path.is_dir() and (ending := _promise(path) or _packing(path)):
        problem = f"several files are written here, not one {ending} file"
        raise InputError([f"{problem}; name a folder, without that ending"], str(path))


def _promise(path: Path) -> str:
    """The ending, such as `.pdf` or `.csv.gz`, if it is that of a known format."""
    packing = _packing(path)
    ending = Path(path.name.lower().removesuffix(packing)).suffix
    return ending + packing if ending in _KNOWN else ""


def _packing(path: Path) -> str:
    return ".gz" if path.suffix.lower() == ".gz" else ""
