"""A digest of our source. Campaigns and benchmarks both record it, so they can be matched."""

import hashlib
from functools import cache
from importlib import import_module
from pathlib import Path

_PACKAGES = ("oracle", "fptas", "verify")


@cache
def package_digest() -> str:
    """Taken once, because a process keeps the modules that it first imported."""
    digest = hashlib.blake2b(digest_size=8)
    for package in _PACKAGES:
        root = Path(import_module(package).__path__[0])
        for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
            digest.update(f"{package}/{name}\0".encode())
            digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
