"""lp_solve's format looks like OPB, but its variables are continuous unless it says otherwise."""

import re

from fptas.model.errors import InputError, excerpt
from fptas.readers.guesses import Way, warning

_OBJECTIVE = re.compile(r"(?i)(max|min)(?:imi[sz]e)?\s*+:")
_STRICT_TERMS = re.compile(
    r'(?:\s*+[-+]?[0-9]++(?:[\s*]++~?(?:[^\W\d][\w\[\]]*+|"[^"]*+"))++)++\s*+'
)
_CONSTRAINT = re.compile(r"[<>=]\s*+[-+]?\s*+[0-9.eE]++\s*+;$")
_OTHER_NAME = re.compile(r"(?!x[0-9]|(?<=[0-9.])[eE][-+0-9])[^\W\d]")
_GLUED = re.compile(r"(?<![\w.])[0-9.]++x")
_ONLY_LP_SOLVE = re.compile(
    r"(?i)/\*|//|(?:int|bin|sec|sin|free|sos[12]?)\s++[^\W\d][^<>=]*;"
    r"|(?!(?:min|max|soft|models|preserved)\s*+:)[\w\[\].]++\s*+:.*;"
)


def check_not_lp_solve(head: list[str], notes: list[str]) -> None:
    """Given a file's first lines. OPB's own header or comments settle the matter."""
    if any(line.startswith("* ") or "#variable" in line for line in head):
        return
    objective = next(filter(None, map(_OBJECTIVE.match, head)), None)
    if objective is None and not any(re.match("[^<>=]*+[<>=].*;$", line) for line in head):
        return
    sign = next(filter(_ONLY_LP_SOLVE.match, head), None)
    if sign is None:
        sign = _loose_sum(head, objective, notes)
    if sign is not None:
        raise InputError(
            f"{excerpt(sign.strip())} looks like lp_solve's LP format, whose variables are "
            "continuous by default: convert it to MPS (lp_solve -wfmps), or pass --format opb if "
            "every variable is 0 or 1"
        )


def _loose_sum(head: list[str], objective: re.Match[str] | None, notes: list[str]) -> str | None:
    """OPB gives each variable a coefficient, with its sign attached and a space after it."""
    statements = [line for line in (head if objective else head[:1]) if _CONSTRAINT.search(line)]
    sums = [re.split("[<>=!≤≥≠]", line)[0] for line in statements if ":" not in line]
    keyword = objective[0].replace(" ", "") if objective else "min:"
    if keyword == "min:":  # OPB's older form is read leniently, if it keeps to x1, x2, …
        sums = [each for each in sums if _OTHER_NAME.search(each) and not each.startswith("*")]
    if objective:
        if keyword not in ("min:", "max:"):
            return objective.string
        sums.insert(0, objective.string[objective.end() :].partition(";")[0])
    loose = [each for each in sums if each.strip() and not _STRICT_TERMS.fullmatch(each)]
    if loose:
        other = Way("lp_solve's continuous variables", "its MPS (lp_solve -wfmps)")
        notes.append(warning(excerpt(loose[0].strip()), "OPB, with 0/1 variables", other))
    return next((each for each in loose if _OTHER_NAME.search(each) or _GLUED.search(each)), None)
