"""The process that `Background` starts. It reads jobs from standard input, and gives each a thread."""

import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress

from plotplan.editor.background import DONE, FAILED, PROGRESS, Control
from plotplan.errors import PlotplanError


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the editor too, which then ends this process
    answers, writing = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints would spoil the answers
    running: dict[int, Control] = {}

    def answer(number: int, kind: str, value: object) -> None:
        message = pickle.dumps((number, kind, value))
        with writing:
            answers.write(message)
            answers.flush()

    def run(number: int, job: Callable[[Control], object]) -> None:
        try:
            answer(number, DONE, job(running[number]))
        except PlotplanError as error:
            answer(number, FAILED, str(error))
        except BaseException as error:
            traceback.print_exc()
            answer(number, FAILED, f"plotplan failed: {type(error).__name__}: {error}")
        finally:
            del running[number]

    def start(number: int, job: Callable[[Control], object]) -> None:
        running[number] = Control(lambda progress: answer(number, PROGRESS, progress))
        threading.Thread(target=run, args=[number, job]).start()

    with suppress(EOFError):  # the editor has gone
        while True:
            number, job = pickle.load(sys.stdin.buffer)
            if job:
                start(number, job)
            elif control := running.get(number):
                control.stop()


if __name__ == "__main__":
    try:
        main()
    except BaseException:
        traceback.print_exc()
    os._exit(0)  # a thread may be inside compiled code, which Python's own shutdown would wait for
