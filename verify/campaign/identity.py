"""Digests of the code under test, so that a worker or a stored shard cannot stand in for it."""

from typing import NamedTuple

from verify.digest import package_digest
from verify.subjects.target import Target

_CURES = {
    "package": "another copy of this package: install the same one there, and restart the workers",
    "target": "another source of the target: copy the same files there",
    "hypothesis": "another version of Hypothesis: install the same one there",
}


class Code(NamedTuple):
    package: str
    target: str | None
    hypothesis: str  # its version

    def mismatch(self, found: "Code") -> str | None:
        """What a worker has instead of this code, and the cure."""
        for name, ours, theirs in zip(self._fields, self, found, strict=True):
            if ours != theirs:
                return f"{_CURES[name]} (it has {theirs}, not {ours})"
        return None


def loaded_code(target: Target | None) -> Code:
    import hypothesis

    return Code(package_digest(), target.load().digest if target else None, hypothesis.__version__)
