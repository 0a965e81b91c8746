"""Hiding the variables that libraries would take for settings of their own."""

import contextlib
import os
from collections.abc import Iterator

# Besides Konsai's own: what finds programs, files and authorities, and describes the terminal.
_KEPT = {
    *("PATH", "HOME", "USER", "LOGNAME", "TMPDIR", "TZ", "TZDIR", "LANG", "LANGUAGE"),
    *("TERM", "COLORTERM", "COLUMNS", "LINES", "NO_COLOR", "FORCE_COLOR"),
    *("SSL_CERT_FILE", "SSL_CERT_DIR"),
}
_KEPT_PREFIXES = ("KONSAI_", "PYTHON", "LC_", "XDG_", "LD_", "DYLD_", "MALLOC_")


@contextlib.contextmanager
def own_variables_only() -> Iterator[None]:
    """Enter it before importing the services, since some libraries read theirs on import.

    Faust, uvicorn, FastAPI and Prometheus's client know over a hundred names between them, as
    common as APP_VERSION and TIMEZONE, so this lists what stays and not what goes.
    """
    hidden = {
        name: os.environ.pop(name)
        for name in list(os.environ)
        if name not in _KEPT and not name.upper().startswith(_KEPT_PREFIXES)
    }
    try:
        yield
    finally:
        os.environ.update(hidden)
