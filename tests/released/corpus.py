"""Files, and the count that each release gave for them. `stored/corpus.jsonl` has one a line.

    python tests/released/corpus.py COMMIT CHECKOUT

adds the answers of the release that is checked out there. An entry has the file as `text` or
`base64`, the `flags` of `fptas count`, and under `answers` each release's count, or null for a
refusal. Where today's answer is another, it also has a model-labelled `why`, and one of these:

- `right`: the true count, or null if the file must be refused. The releases' others were wrong.
- `settled_by`: the flags that give the release's count, where the values allow two readings.
"""

import base64
import io
import json
import shlex
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

CORPUS = Path(__file__).with_name("stored") / "corpus.jsonl"


def load():
    head, *entries = map(json.loads, CORPUS.read_text("utf-8").splitlines())
    return head, entries


def answer(entry, folder, more=""):
    """The exact count or None, and what was said on standard error."""
    from fptas.cli.main import main

    path = Path(folder, "input")
    is_text = "text" in entry
    path.write_bytes(entry["text"].encode() if is_text else base64.b64decode(entry["base64"]))
    flags = shlex.split(f"{entry['flags']} {more}")
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            code = main(["count", str(path), "--json", "--eps", "0", *flags])
        except SystemExit as stop:  # a flag that the release lacks
            code = stop.code
    return None if code else int(json.loads(out.getvalue())["upper"]), err.getvalue()


def record(commit, checkout):
    sys.path.insert(0, checkout)
    head, entries = load()
    head["releases"] = list(dict.fromkeys([*head["releases"], commit]))
    with tempfile.TemporaryDirectory() as folder:
        for entry in entries:
            entry["answers"][commit] = answer(entry, folder)[0]
    lines = (json.dumps(each, ensure_ascii=False) + "\n" for each in (head, *entries))
    CORPUS.write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    record(*sys.argv[1:])
