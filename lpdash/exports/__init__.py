"""Results as files that leave the program."""

from lpdash.exports.files import Download

__all__ = ["Download"]
