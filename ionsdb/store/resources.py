"""Where the bundled folders are: inside the package in a wheel, beside it in a checkout."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def _folder(name: str) -> Path:
    inside = PACKAGE / f"_{name}"
    return inside if inside.is_dir() else PACKAGE.parent / name


SEEDS = _folder("seeds")
MIGRATIONS = _folder("migrations")


def digest_of(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in sorted(files):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()


def seed_digest() -> str:
    """Return a digest of the bundled tables as they are now."""
    return digest_of(SEEDS.rglob("*.csv"))
