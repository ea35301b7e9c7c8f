"""One solver of the C library, driven by SMT-LIB text. The GIL is free while it works."""

import ctypes
import functools
import os
import subprocess
import sysconfig
import threading
import weakref
from pathlib import Path


class SenteError(Exception):
    """Carries the cause that the solver gave."""


@functools.cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(
        os.environ.get("SENTE_LIBRARY") or str(Path(__file__).with_name("libsente.so"))
    )
    handle, text = ctypes.c_void_p, ctypes.c_char_p
    loaded.sente_new.restype = handle
    loaded.sente_delete.argtypes = loaded.sente_interrupt.argtypes = loaded.sente_error.argtypes = [
        handle
    ]
    loaded.sente_error.restype = text
    loaded.sente_run.argtypes = [handle, text, ctypes.POINTER(text)]
    loaded.sente_run.restype = ctypes.c_bool
    return loaded


def run_program(*arguments: str | Path) -> str:
    """Runs the command `sente` that came with the library."""
    chosen = os.environ.get("SENTE_LIBRARY")
    folder = Path(chosen).parent if chosen else Path(sysconfig.get_path("scripts"))
    program = folder / "sente" if (folder / "sente").is_file() else "sente"
    done = subprocess.run([program, *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SenteError((done.stderr or done.stdout).strip())
    return done.stdout


class Native:
    def __init__(self) -> None:
        self.handle = library().sente_new()
        if not self.handle:
            raise MemoryError("no address space for a solver")
        self.lock = threading.Lock()
        weakref.finalize(self, library().sente_delete, self.handle).atexit = False

    def run(self, commands: str) -> str:
        replies = ctypes.c_char_p()
        with self.lock:
            if not library().sente_run(self.handle, commands.encode(), ctypes.byref(replies)):
                raise SenteError(library().sente_error(self.handle).decode(errors="replace"))
            return (replies.value or b"").decode(errors="replace")

    def ask(self, commands: str) -> str:
        """The same on a thread of its own, so that this one can hear Ctrl-C."""
        outcome: list[str | SenteError] = []
        done = threading.Event()

        def work() -> None:
            try:
                outcome.append(self.run(commands))
            except SenteError as error:
                outcome.append(error)
            finally:
                done.set()

        threading.Thread(target=work).start()
        try:
            done.wait()
        except KeyboardInterrupt:
            self.interrupt()
            done.wait()
            raise
        if isinstance(outcome[0], SenteError):
            raise outcome[0]
        return outcome[0]

    def interrupt(self) -> None:
        library().sente_interrupt(self.handle)
