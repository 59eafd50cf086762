"""Where `lpdash trend` sends its result."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lpdash.errors import InputError
from lpdash.exports import Download


class Output:
    """`suffix` is that of the file to save, or empty for none. It is checked before any work."""

    def __init__(self, options: Namespace, suffixes: Sequence[str]) -> None:
        self.as_json: bool = options.json
        self._path = Path(str(options.output or ""))
        self.suffix = self._path.suffix.lower()
        if options.output is not None and self.suffix not in suffixes:
            raise InputError(
                f"Cannot save this result as {options.output!r}. "
                f"End the name in one of {', '.join(suffixes)}."
            )
        with suppress(OSError):
            if self.suffix and not (folder := self._path.parent).is_dir():
                raise InputError(f"There is no folder {folder} to save in. Check the path.")
            if self.suffix and self._path.samefile(options.file):
                raise InputError(
                    f"Saving to {self._path} would replace the data. Use another name."
                )

    def save(self, file: Download) -> None:
        try:
            self._path.write_bytes(file.content)
        except OSError as error:
            raise InputError(
                f"Cannot save {self._path}: {error.strerror}. Check the path, and that no other "
                "program has the file open."
            ) from None
