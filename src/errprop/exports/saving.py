"""Write files so that a failure leaves the old ones as they were."""

import contextlib
import os
import re
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from errprop.engine.errors import PropagateError
from errprop.present.document import Picture

Files = dict[str, bytes]  # by name, the main one first


class Figures:
    """Collects a report's pictures as files, with names that TeX and Markdown take as they are."""

    def __init__(self, stem: str, suffix: str) -> None:
        self.stem, self.suffix = re.sub("[^A-Za-z0-9-]+", "-", stem).strip("-") or "report", suffix
        self.files: Files = {}

    def add(self, data: bytes, suffix: str) -> str:
        name = f"{self.stem}-figure-{len(self.files) + 1}.{suffix}"
        self.files[name] = data
        return name

    def __call__(self, picture: Picture) -> str:
        return self.add(picture.printed(self.suffix), self.suffix)


def save(folder: Path, files: Mapping[str, bytes]) -> None:
    """All are written beside their places first, and only then moved in."""
    drafts: dict[Path, Path] = {}
    try:
        for name, data in files.items():
            path = (folder / name).resolve()
            if path.is_dir() or (path.exists() and not os.access(path, os.W_OK)):
                raise PermissionError(0, "it is a folder, or is read-only")
            drafts[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            drafts[path].write_bytes(data)
            if path.exists():
                shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except (OSError, ValueError) as error:
        fix = "Close it if another program has it open." if folder.is_dir() else f"Make the folder {folder} first."
        reason = getattr(error, "strerror", None) or error
        raise PropagateError(f"{folder / next(iter(files))} cannot be written: {reason}", fix=fix) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink(missing_ok=True)
