"""`fptas.read`."""

from pathlib import Path

from fptas.model.reading import Reading


def read(
    path: str | Path,
    *,
    format: str | None = None,
    instance: int | None = None,
    sheet: str | int | None = None,
    separator: str | None = None,
    header: bool | None = None,
    skip: object = None,
    keep: object = None,
    blanks: str | None = None,
    as_saved: bool = False,
    column: str | int | None = None,
    bound_column: str | int | None = None,
    lower_column: str | int | None = None,
    unit_column: str | int | None = None,
    name_column: str | int | None = None,
    probability_column: str | int | None = None,
    probability_scale: int | None = None,
    bounds: object = None,
    encoding: str | None = None,
    decimal: str | None = None,
    names: bool = False,
    probabilities: bool | None = False,
) -> Reading:
    """Read a file in any format of docs/formats.md. The options are the command's reading flags.

    The result has `weights`, `capacity`, `bounds`, `sense`, `format` and `notes`, and can be passed
    to `count` or `curve` in place of the weights. `names=True` and `probabilities=True` also fill
    the attributes of those names, if the file has such columns. Raises `InputError`.
    """
    options = dict(locals())
    from fptas.readers import read_problem

    return read_problem(options.pop("path"), **options)
