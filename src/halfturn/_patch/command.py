"""``halfturn-run``: runs any command, with the patch in every Python that it starts."""

from __future__ import annotations

# Not signal itself, whose enumerations would double the time that this program takes.
import _signal  # type: ignore[import-not-found]
import os
import sys

from .startup import import_watcher

_HELP = f"""\
usage: halfturn-run COMMAND [ARG ...]

Run a command. In every Python that it starts, these libraries run on halfturn's kernels:
{", ".join(import_watcher.LIBRARIES)}.

environment:
  HALFTURN_PATCH=scipy,trimesh  patch only these
  HALFTURN_REPORT=1             have each process say at its end what it patched"""

if sys.platform == "win32":
    import ctypes
    import shutil
    import subprocess
    from ctypes import wintypes

    def _start(words: list[str]) -> subprocess.Popen[bytes]:
        """Starts a process in a job that Windows ends when we are ended. Its children stay free."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose fifth word holds the flags.
        limits = (wintypes.DWORD * (36 if sys.maxsize > 2**32 else 28))()
        kill_on_close, silent_breakaway, extended_limits = 0x2000, 0x1000, 9
        limits[4] = kill_on_close | silent_breakaway
        kernel.SetInformationJobObject(job, extended_limits, limits, ctypes.sizeof(limits))
        child = subprocess.Popen([shutil.which(words[0]) or words[0], *words[1:]], close_fds=False)
        set_quota_and_terminate = 0x0101
        handle = kernel.OpenProcess(set_quota_and_terminate, False, child.pid)
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(handle))
        return child

    def _run(words: list[str]) -> None:
        """Windows cannot replace a process, so this one waits."""
        # The console sends these to the command as well, which decides what they mean.
        for number in (_signal.SIGINT, _signal.SIGBREAK):
            _signal.signal(number, lambda *_: None)
        status = _start(words).wait()
        sys.exit(status - 2**32 if status >= 2**31 else status)  # Python takes a signed one

else:

    def _run(words: list[str]) -> None:
        # Python ignores these two, and the command would inherit that.
        for number in (_signal.SIGPIPE, _signal.SIGXFSZ):
            _signal.signal(number, _signal.SIG_DFL)
        os.execvp(words[0], words)


def main() -> None:
    words = sys.argv[1:]
    if words[:1] == ["--"]:
        del words[0]
    elif words[:1] in (["-h"], ["--help"]):
        print(_HELP)
        return
    if not words or not words[0]:
        print(_HELP, file=sys.stderr)
        sys.exit(2)
    import_watcher.reach_children("halfturn-run")
    try:
        _run(words)
    except OSError as error:
        advice = " For a script, use: halfturn-run python SCRIPT" * words[0].endswith(".py")
        print(f"halfturn-run: cannot run {words[0]!r}: {error.strerror}.{advice}", file=sys.stderr)
        sys.exit(127 if isinstance(error, FileNotFoundError) else 126)  # as shells do
