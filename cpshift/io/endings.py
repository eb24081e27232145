"""What is written to a path, by its ending. A name that promises another format is refused.

An ending that names no known format, as in `plan.tmp` or `plan.2027-03`, promises nothing.
"""

from __future__ import annotations

from pathlib import Path

from cpshift.io.disk import is_stream, require_writable
from cpshift.model.errors import InputError

# The endings that we write plans, rosters and scenarios under. JSON is text, so it may be `.txt`.
_FORMS = dict.fromkeys([".json", ".json.gz", ".txt", ".txt.gz"], "json")
_FORMS |= {".xlsx": "xlsx", ".csv": "csv"}
_FORMATS = {
    "web page": ".html .htm",
    "data": ".json .csv .tsv .txt .xml .yaml .yml .toml .ics .ical .parquet .sqlite .db",
    "workbook": ".xlsx .xls .xlsm .xlsb .xltx .ods .numbers",
    "document": ".pdf .ps .doc .docx .odt .rtf .md .tex .ppt .pptx .odp .epub .mht .mhtml",
    "picture": ".png .jpg .jpeg .gif .bmp .tif .tiff .webp .svg .eps",
    "archive": ".zip .tar .tgz .bz2 .xz .zst .7z .rar",
}
_KNOWN = {ending for endings in _FORMATS.values() for ending in endings.split()}


def form_of(path: Path) -> str:
    """For a plan, a roster or a scenario: "json", "xlsx", "csv" or "folder".

    A new name without an ending is a folder. An unknown ending means JSON.
    """
    ending = _promise(path)
    if path.is_dir() and path.suffix.lower() not in (".json", ".gz", ".xlsx", ".csv"):
        return "folder"
    if not ending:
        return "json" if path.suffix or path.is_file() or is_stream(path) else "folder"
    if ending not in _FORMS:
        remedy = "end the name with .json, .json.gz, .xlsx or .csv, or name a folder"
        raise InputError([f"cpshift cannot write {ending} here; {remedy}"], str(path))
    return _FORMS[ending]


def require_savable(path: Path) -> None:
    """Raises `InputError` now if saving would later."""
    require_writable(path, folder=form_of(path) == "folder")


def require_page_name(path: Path) -> None:
    if (ending := _promise(path)).removesuffix(".gz") not in ("", ".html", ".htm"):
        remedy = "end the name with .html; a browser can print that page as PDF"
        raise InputError([f"a report is HTML, and cannot be {ending}; {remedy}"], str(path))


def require_scenario_name(path: Path) -> None:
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
