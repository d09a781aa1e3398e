"""An LP or MPS model as HiGHS parses it. Whatever HiGHS would drop or repair is refused."""

import math
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fptas.model.errors import InputError, excerpt

_OPTIONS = {
    "log_to_console": False,
    "infinite_bound": math.inf,
    "infinite_cost": math.inf,
    "large_matrix_value": math.inf,
    "small_matrix_value": 1e-12,  # the least that it allows; it warns of what it drops
}
_SUBSCRIPTS = re.compile(r"(?<!\w)\d*+[^\W\d]\w*+(?:\[[\w,.]++\])++")
_TO_BRACES, _TO_BRACKETS = str.maketrans("[]", "{}"), str.maketrans("{}", "[]")


@dataclass(frozen=True)
class Model:
    names: list[str]
    lower: list[float]
    upper: list[float]
    continuous: list[int]
    rows: list[tuple[str, float, dict[int, float], float]]  # name, lower end, terms, upper end


def parse(text: str, format: str) -> Model:
    import highspy

    # Gurobi names variables x[0,1], which HiGHS takes for the start of a quadratic term.
    is_braced = format == "lp" and "{" not in text and "}" not in text
    if is_braced:
        text = _SUBSCRIPTS.sub(lambda name: name[0].translate(_TO_BRACES), text)
    highs, log = highspy.Highs(), list[str]()  # type: ignore[no-untyped-call]
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model.{format}")  # HiGHS reads only files, by their suffix
            path.write_text(text.rstrip() + "\n", encoding="utf-8", errors="replace")
            status = highs.readModel(str(path))
        for message in log:
            _refuse_complaint(message.replace(str(path), "the model"))
        if status == highspy.HighsStatus.kError:
            raise InputError("HiGHS cannot read it")
        lp = highs.getLp()
        names = [name.translate(_TO_BRACKETS) if is_braced else name for name in lp.col_names_]
        row_names = list(lp.row_names_) or [""] * lp.num_row_
    except UnicodeDecodeError:  # HiGHS cut a name or a message within a character
        raise InputError("HiGHS cannot read it: use ASCII names") from None
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * lp.num_col_
    if len(names) != lp.num_col_:
        raise InputError("a variable is listed twice, in separate places")
    continuous = [i for i, kind in enumerate(kinds) if kind == highspy.HighsVarType.kContinuous]
    for name, kind in zip(names, kinds, strict=True):
        if kind not in (highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous):
            raise InputError(f"variable {excerpt(name)} is semi-continuous, which is not supported")
    terms: list[dict[int, float]] = [{} for _ in range(lp.num_row_)]
    matrix = lp.a_matrix_
    starts, indices, values = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    for column in range(lp.num_col_):
        for at in range(starts[column], starts[column + 1]):
            terms[indices[at]][column] = float(values[at])
    rows = list(zip(row_names, lp.row_lower_, terms, lp.row_upper_, strict=True))
    return Model(names, list(lp.col_lower_), list(lp.col_upper_), continuous, rows)


def _refuse_complaint(message: str) -> None:
    first = message.partition("\n")[0]
    is_harmless = first.startswith("WARNING") and "objective" in first
    if first.startswith(("WARNING", "ERROR")) and not is_harmless:
        line = re.search(r"--> the model:(\d+)", message)
        cause = excerpt(" ".join(first.partition(":")[2].split()), 160)
        raise InputError(
            f"{f'line {line[1]}: ' if line else ''}HiGHS cannot read it as written: {cause}"
        )
