"""A child process that cannot outlive the process that started it."""

import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

# The shell becomes the command, and leaves behind a reader of a pipe that only the parent holds.
# The pipe closes however the parent ends, SIGKILL included, and the reader then ends the child's
# own process group. Unlike a saved process id, that can never name a stranger.
_TETHER = 'exec 9<&0; (read _ <&9; kill -KILL 0) >/dev/null 2>&1 & exec "$@" </dev/null 9<&-'


class TetheredProcess:
    """Runs `command` in a process group of its own. Output goes to `log`, or to the parent's."""

    def __init__(
        self,
        command: Sequence[str],
        *,
        log: Path | None = None,
        cwd: Path | None = None,
        env: Mapping[str, str] | None = None,
        pass_fds: Sequence[int] = (),
    ) -> None:
        self._log = log
        output = log.open("ab") if log else None
        try:
            self._process = subprocess.Popen(
                ["/bin/sh", "-c", _TETHER, "sh", *command],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                cwd=cwd,
                env=env,
                pass_fds=pass_fds,
                process_group=0,
            )
        finally:
            if output:
                output.close()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def wait(self, timeout_s: float | None = None) -> int:
        """The exit status. Raises subprocess.TimeoutExpired."""
        return self._process.wait(timeout_s)

    def stop(self, grace_s: float = 15) -> None:
        """Ask it to end, and kill it if it has not after `grace_s`."""
        self._process.terminate()
        try:
            self._process.wait(grace_s)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self.kill()

    def kill(self) -> None:
        """End it with SIGKILL, and whatever it started."""
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        self._process.stdin.close()

    def last_words(self, lines: int = 8) -> str:
        """The end of its log."""
        if self._log is None:
            return ""
        with self._log.open("rb") as log:
            log.seek(max(0, self._log.stat().st_size - 16_384))
            return "\n".join(log.read().decode(errors="replace").splitlines()[-lines:])
