"""The embedded server's password. Prefect takes it as `user:password`."""

import os
import secrets
import stat
from pathlib import Path

from filelock import FileLock

from plotplan.errors import InputError


def new_password() -> str:
    return f"plotplan:{secrets.token_urlsafe(32)}"


def stored_password(file: Path) -> str:
    """The same each time, so that scripts keep working. A file that others can read is refused, not replaced."""
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(file.with_suffix(".lock")):
            if not file.exists():
                with open(file, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as new:
                    new.write(new_password())
            status, password = file.stat(), file.read_bytes().strip().decode(errors="replace")
    except OSError as error:
        raise InputError(
            f"--protect: cannot keep a password in {file}: {error.strerror}. PLOTPLAN_HOME names another folder."
        ) from None
    if os.name == "posix" and (status.st_mode & (stat.S_IRWXG | stat.S_IRWXO) or status.st_uid != os.getuid()):
        raise InputError(f"--protect: {file} is open to other users. Delete it, and a new password is made.")
    if not (password.partition(":")[2] and password.isascii() and password.isprintable()):
        raise InputError(f"--protect: {file} does not hold user:password. Delete it, and a new password is made.")
    return password
