"""How much the reader takes on. Each limit is checked before the memory is spent."""

MAX_FILE_BYTES = 20 * 1024 * 1024
