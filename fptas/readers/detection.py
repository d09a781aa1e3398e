"""Which format a text is in.

Only the first lines decide. A damaged file so stays with its own reader, which reports the damage,
and never falls through to a more lenient one.
"""

import re
from itertools import islice

from fptas.model.errors import InputError
from fptas.readers.cells.numbers import is_number
from fptas.readers.document import Document
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables.headings import weight_columns
from fptas.readers.tables.markdown import is_drawn

_HEAD = 200  # lines
_PEEK = 4000  # characters of each
_JSON = re.compile(r'\s*+(?:\{|\[\s*+(?:[-+.0-9"\'\[\]{]|null|true|false|NaN|Infinity|\Z))')
_OPB = (
    r"(?:min|max|soft) ?:.*(?:x[0-9]|;$)|(?:models|preserved) ?:.*;$"
    r"|[-+0-9 *~]*+x[0-9]++(?:[-+0-9 *~x]*+)(?:[<>=≤≥!≠].*)?$"
    r'|(?:[-+\w .*~\[\]]|"[^"]*+")++[<>=≤≥!≠]=? *+[-+]? *+[0-9.]++ *+;\s*+$'
)
_LP_START = re.compile(r"(?i)(?:max|min)(?:imi[sz]e|imum)?(?:\s|$)")
_LP_ROWS = re.compile(
    r"(?im)^[ \t]*+(?:subject\s++to|such\s++that|s\.?t\.?|end)"
    r"(?:[ \t]*+(?:\\|$)|[ \t][^<>=,;\n]*+[<>=])"  # alone on its line, or before a row
)
_NUMBER_CELL = re.compile(r"(?:^|;)[-+\s]*+[0-9][0-9.,\s]*+;")
_MPS_START = re.compile(r"(?:NAME|OBJSENSE|ROWS)(?:\s|$)")
_PANDAS_HEADER = re.compile(r"[,;\t]0(?:[,;\t][0-9]++)*+\n")
_FOREIGN = {
    r"p w?cnf [0-9]": "a DIMACS CNF formula",
    r"[HV]-representation$": "a cdd polyhedron",
    r"(?i)<(\?xml|!doctype|html|table)": "an HTML or XML page",
    r"version https://git-lfs": "a Git LFS pointer, not the file itself",
}
_PLAIN_NUMBERS = re.compile(r"[-+.0-9eE/ \t]+")


def detect(document: Document) -> str:
    if document.may_be_printed():
        from fptas.readers.lists.printed import is_printed

        if is_printed(document.text):
            return "list"
    if _JSON.match(document.text):
        return "json"
    whole = [line for _, line in islice(document.content(), _HEAD)]
    head = [line[:_PEEK] for line in whole]
    if not head:
        return "list"
    if any(line.startswith('{"') or line == "{" for line in head[:5]):
        return "json"  # below a comment, which its reader reports
    if model := _model(head, document.text):
        return model
    statements = [line if line.endswith(";") else line[:_PEEK] for line in whole]
    if 2 * sum(bool(_NUMBER_CELL.search(line)) for line in head) < len(head):  # else ; parts cells
        if any(line.endswith(";") for line in statements):
            from fptas.readers.constraints.lp_solve import check_not_lp_solve

            check_not_lp_solve(statements, document.notes)
        if _is_opb(statements):
            return "opb"
    if _is_pisinger_csv(head):
        return "pisinger-csv"
    if document.choices.table_flags():
        return "csv"
    if _PANDAS_HEADER.match(document.text) or is_drawn(document):
        return "csv"
    if document.text.startswith("#"):
        from fptas.readers.tables.commented import commented_header

        if commented_header(document.text):
            return "csv"
    if _starts_with_numbers(head[0]) and not weight_columns(head[1:2]):
        return _numbers_only(head, document)
    for pattern, what in _FOREIGN.items():
        if any(re.match(pattern, line) for line in head):
            raise InputError(f"this is {what}, which is not supported")
    return "csv"


def _model(head: list[str], text: str) -> str | None:
    first = next((line for line in head if not line.startswith(("\\", "*", "//", "/*"))), "")
    if _MPS_START.match(first) and "ROWS" in head:
        return "mps"
    if _LP_START.match(first) and ";" not in first and _LP_ROWS.search(text):
        return "lp"
    return "lp" if head[0].startswith("\\") and _LP_ROWS.search(text) else None


def _is_opb(head: list[str]) -> bool:
    if any(re.match(r"\*\s*#(variable|constraint)", line) for line in head):
        return True
    statements = [line for line in head if not line.startswith("*")]
    if not statements:
        return True
    if not re.search("[:;]|x[0-9]", statements[0]):  # spares a plain file the long pattern
        return False
    return re.match(_OPB, statements[0]) is not None and not re.fullmatch(
        "(x[0-9]+ *)+", statements[0]
    )


def _is_pisinger_csv(head: list[str]) -> bool:
    if len(head) > 2:
        return bool(re.fullmatch(r"n\s+[0-9]+", head[1]) and re.match(r"c(\s|$)", head[2]))
    return head[0].startswith("knapPI")


def _starts_with_numbers(line: str) -> bool:
    parts = re.split('[\t,;" ]+', line.strip('\t,;" '))
    if len(line) == _PEEK:
        parts.pop()
    # The ',0' of pandas is a header.
    return not re.match(",0(,|$)", line) and (is_number(line) or all(map(is_number, parts)))


def _numbers_only(head: list[str], document: Document) -> str:
    if not re.fullmatch(r"[0-9]+(\s+[-+.0-9eE]+)?", head[0]):
        return "list"
    if document.decimal and all(map(is_number, head)):
        return "list"
    if not all(map(_PLAIN_NUMBERS.fullmatch, head[1:2])):
        return "list"
    widths = [len(line.split()) for line in head[:3]]
    if widths[0] == 2:
        return _after_two_numbers(head, widths, document)
    if widths[:2] == [1, 3] or widths == [1, 2]:
        return "jooken"
    if widths == [1, 1, 2] and _PLAIN_NUMBERS.fullmatch(head[2]):
        return "kplib"
    stump = len(head) < 3 or (len(head) == 3 and document.ends_within_line())
    if stump and all(re.fullmatch("[0-9]+", line) for line in head):
        raise _short_list()
    return "list"


def _after_two_numbers(head: list[str], widths: list[int], document: Document) -> str:
    if len(head) == 1:
        raise _short_list()
    if widths[1] > 2 or any(line.startswith(("linearity", "nonnegative")) for line in head):
        return "latte"
    count, second = head[0].split()
    one_cut_row = count == "1" and len(head) == 2 and document.ends_within_line()
    if widths[1] == 2 and (second == "2" or one_cut_row):
        ways = Way("Pisinger's", "--format pisinger"), Way("LattE's", "--format latte")
        raise ambiguous("the format", *ways)
    return "pisinger"


def _short_list() -> InputError:
    subject = "the format, as this may be a truncated benchmark file,"
    return ambiguous(subject, Way("a very short list", "--format list"))
