"""A table of texts, and its forms. A user's name stays mere text in each of them."""

import math
import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field, replace

from kswap.formats.files.csv_text import as_text, csv_text

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
} | {sign: "\\" + sign for sign in "&%$#_{}"}


# The capitals that look like Latin ones have no command of their own.
_GREEK_AS_LATIN = {
    "alpha": "A", "beta": "B", "epsilon": "E", "zeta": "Z", "eta": "H", "iota": "I", "kappa": "K",
    "mu": "M", "nu": "N", "omicron": "O", "rho": "P", "tau": "T", "chi": "X",
}  # fmt: skip


class Strong(str):
    """A cell's text, in bold wherever a form has that."""


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    text_columns: int = 1  # the first so many; the others hold figures
    links: dict[str, str] = field(default_factory=dict)  # by the text of a cell


def lowest_in_bold(texts: list[str]) -> list[str]:
    """Return the texts with the lowest in bold. It goes by the figure that each begins with."""
    found = (re.match(r"-?[\d.]+(e[-+]\d+)?", text) for text in texts)
    figures = [float(figure[0]) if figure else math.inf for figure in found]
    if sum(map(math.isfinite, figures)) < 2:
        return texts
    return [Strong(t) if f == min(figures) else t for t, f in zip(texts, figures, strict=True)]


def on_its_side(table: Table, corner: str) -> Table:
    """Return a table with its rows as columns."""
    header, *rows = map(list, zip(table.header, *table.rows, strict=True))
    return replace(table, header=[corner, *header[1:]], rows=rows)


def without_columns(table: Table, unwanted: Container[int]) -> Table:
    header, *rows = (
        [text for at, text in enumerate(row) if at not in unwanted]
        for row in (table.header, *table.rows)
    )
    return replace(table, header=header, rows=rows)


def short_seconds(seconds: float, like: float | None = None) -> str:
    """Return a time with two decimals, or with as many more as it needs to show two digits."""
    size = seconds if like is None else like
    decimals = 2 if size >= 0.095 else 3 if size >= 0.0095 else 4
    return f"{seconds:.{decimals}f}"


def as_csv(table: Table) -> str:
    return csv_text(map(as_text, row) for row in (table.header, *table.rows))


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#!])", r"\\\1", " ".join(text.split()))


def _markdown_cell(table: Table, text: str) -> str:
    if link := table.links.get(text):
        return f"[{markdown_text(text)}]({link})"
    return f"**{markdown_text(text)}**" if isinstance(text, Strong) else markdown_text(text)


def as_markdown(table: Table) -> str:
    rule = ["---"] * table.text_columns + ["---:"] * (len(table.header) - table.text_columns)
    rows = [[_markdown_cell(table, text) for text in row] for row in (table.header, *table.rows)]
    body = "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:]))
    notes = map(markdown_text, table.notes)
    return "\n\n".join([f"**{markdown_text(table.caption)}**", body, *notes]) + "\n"


def _latex_text(text: str) -> str:
    def escape(letter: str) -> str:
        if letter.isascii() or letter in _LATEX:
            return _LATEX.get(letter, letter if letter.isprintable() else " ")
        if greek := _greek(letter):
            return greek
        # pdfLaTeX's default fonts have accented Latin letters, and stop at most others.
        base = unicodedata.normalize("NFD", letter)[0]
        if (ord(letter) < 0x100 and base.isascii()) or letter in "ßøØæÆłŁ":
            return letter
        return base if base.isalpha() and base.isascii() else f"U+{ord(letter):04X}"

    escaped = "".join(map(escape, text))
    if re.fullmatch(r"[-+(\d][-+\d.e() to±]*", text):  # figures, whose minus is no hyphen
        escaped = re.sub(r"(?<!\d)-(?=\d)", "$-$", escaped)
    return rf"\textbf{{{escaped}}}" if isinstance(text, Strong) else escaped


def _greek(letter: str) -> str | None:
    """Return a Greek letter as LaTeX prints it, without any accent."""
    name = unicodedata.name(unicodedata.normalize("NFKD", letter)[0], "")
    if not (found := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (FINAL )?([A-Z]+)", name)):
        return None
    word = found[3].lower().replace("lamda", "lambda")
    if not "\u0391" <= unicodedata.normalize("NFKD", letter)[0] <= "\u03c9":  # the archaic ones
        return None
    if found[1] == "CAPITAL":
        return _GREEK_AS_LATIN.get(word) or rf"$\{word.capitalize()}$"
    return "$o$" if word == "omicron" else rf"$\{'var' if found[2] else ''}{word}$"


def as_latex(table: Table, label: str) -> str:
    """Return a floating table.

    Its notes' first sentence joins the caption, and the rest go below.
    """
    title = re.sub(r"^Table \d+\. ", "", table.caption)  # LaTeX numbers it
    lead, *rest = re.split(r"(?<=\.) (?=[A-Z])", " ".join(table.notes), maxsplit=1)
    caption = f"{title}. {lead}".strip()
    below = [
        rf"\par\smallskip{{\footnotesize\raggedright {_latex_text(note)}\par}}" for note in rest
    ]
    rows = [" & ".join(map(_latex_text, row)) + r" \\" for row in (table.header, *table.rows)]
    alignment = ("l" * table.text_columns).ljust(len(table.header), "r")
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,graphicx}.",
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{_latex_text(caption)}}}",
            rf"\label{{tab:{re.sub(r'[^A-Za-z0-9]+', '-', label)}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            rows[0],
            r"\midrule",
            *rows[1:],
            r"\bottomrule",
            r"\end{tabular}}",
            *below,
            r"\end{table}",
            "",
        ]
    )


def as_plain(table: Table) -> str:
    rows = [table.header, *table.rows]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], others)]) for row in rows]
    return "\n".join([table.caption, *lines, *table.notes]) + "\n"
