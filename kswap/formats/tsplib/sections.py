"""Cut a TSPLIB file into keywords and sections, remembering the line of everything."""

import re
from dataclasses import dataclass

import numpy as np

from kswap.errors import InputError, at_line, shown
from kswap.model.matrix import NO_LEG
from kswap.model.metrics import Floats

_KEYWORD = re.compile(
    r"\n[^\S\n]*(?:([a-z_0-9]+_section|fixed_edges|eof)\b[^\S\n]*:?|([a-z][\w -]{0,60}):(.*)"
    r"|(name|type|comment|dimension|edge_weight_type|edge_weight_format|scale|salesmen"
    r"|vehicles|capacity|distance|cost_limit|drones|groups|g[a-z]+_sets|risk_threshold|service_time)"
    r"[ \t=]+(.*)|[#%].*)",
    re.IGNORECASE | re.ASCII,
)
_GAP = re.compile(r"\s")
_SIGNATURE = re.compile(
    r"^[ \t]*((node_coord|edge_weight|tour)_section|(dimension|edge_weight_type)[ \t]*:)",
    re.IGNORECASE | re.MULTILINE,
)


def is_tsplib(text: str) -> bool:
    return bool(_SIGNATURE.search(text, 0, 100_000))


@dataclass
class Section:
    source: str
    line: int  # of its keyword, where its text starts
    text: str

    def numbers(self, may_lack: bool = False) -> Floats:
        """Read a piece at a time, since words take far more room than numbers."""
        pieces, start = [np.zeros(0)], 0
        while start < len(self.text):
            gap = _GAP.search(self.text, start + 2**20)
            end = gap.end() if gap else len(self.text)
            words, start = self.text[start:end].split(), end
            try:
                numbers = np.fromiter(map(float, words), np.float64, len(words))
            except ValueError:
                numbers = np.array([_number_or_nan(word) for word in words])
            for index in np.flatnonzero(~np.isfinite(numbers)).tolist():
                if not (may_lack and words[index].casefold() in NO_LEG):
                    problem = f"{shown(words[index])} is not a finite number."
                    if "," in words[index]:
                        problem += " TSPLIB uses a decimal point and spaces."
                    raise self.error(sum(map(len, pieces)) + index, problem)
            pieces.append(numbers)
        return np.concatenate(pieces)

    def words_per_line(self) -> list[int]:
        return [len(line.split()) for line in self.text.split("\n")]

    def locate(self, index: int) -> str:
        """Say where the number with this index stands."""
        offset = np.searchsorted(np.cumsum(self.words_per_line()), index, side="right")
        return f"{self.source}, line {self.line + int(offset)}"

    def error(self, index: int, problem: str) -> InputError:
        return InputError(f"{self.locate(index)}: {problem}")


@dataclass
class Parts:
    source: str
    values: dict[str, str]
    lines: dict[str, int]
    sections: dict[str, Section]

    def error(self, key: str, problem: str) -> InputError:
        if key in self.lines:
            return at_line(self.source, self.lines[key], problem)
        return InputError(f"{self.source}: {problem}")

    def section(self, key: str) -> Section:
        if key not in self.sections:
            raise self.error(key, f"there is no {key}")
        return self.sections[key]


def split(text: str, source: str) -> Parts:
    parts = Parts(source, {}, {}, {})
    text = "\n" + text.replace("\xa0", " ")
    section: Section | None = None
    line = done = 0
    for match in _KEYWORD.finditer(text + "\nEOF"):
        between = text[done : match.start()]
        if section:
            section.text += between
        elif stray := re.search(r"\n[ \t]*[-+.\d]+[ \t]+[-+.\d]+", between):
            line += between.count("\n", 0, stray.end())
            raise at_line(source, line, "numbers stand outside any section")
        line, done = line + between.count("\n") + 1, match.end()
        key = (match[1] or match[2] or match[4] or "").strip().upper()
        key = "FIXED_EDGES_SECTION" if key == "FIXED_EDGES" else key  # as TSPLIB's alb4000 has it
        value = (match[3] or match[5] or "").strip()
        if key == "EOF":
            if re.search(r"\n[ \t]*[-+.]?\d", text[done:]):
                raise at_line(source, line, "more numbers follow EOF")
            break
        if not key or key == "COMMENT":
            if section:
                section.text += "\n"
            continue
        if key in parts.sections or parts.values.get(key, value) != value:
            raise at_line(source, line, f"{key} is given twice")
        parts.lines[key], section = line, None
        if match[1]:
            section = parts.sections[key] = Section(source, line, "")
        else:
            parts.values[key] = value
    return parts


def _number_or_nan(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
