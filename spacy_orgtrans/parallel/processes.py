"""Batches on several processes of this machine, in order and with little held in memory."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, suppress
from multiprocessing.connection import wait
from multiprocessing.managers import BaseManager
from typing import Any

from ..errors import OrgtransError
from ..mining.setup import Setup
from ..sources.base import Hit, Query
from ..translator import Translator
from .gateway import Gateway, through_gateway, uses_network
from .worker import Done, MakeJob, Worker

# A forked worker starts at once and shares the loaded model's memory. Only on Linux is that safe.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"

_BATCHES_AHEAD = 4  # for each worker, while an earlier batch is slow


class _GatewayManager(BaseManager):
    pass


_GatewayManager.register("Gateway", Gateway)


class _GatewaySearch:
    """A proxy's bound method can't be pickled, but the proxy can."""

    def __init__(self, gateway: Any) -> None:
        self._gateway = gateway

    def __call__(self, place: int, query: Query) -> list[Hit] | Exception:
        return self._gateway.search(place, query)


def map_on_processes(
    translator: Translator, make_job: MakeJob, batches: Iterable[list[Any]], workers: int
) -> Generator[Done, None, None]:
    with ExitStack() as stack:
        shared: Translator | Setup = translator
        gateway = None
        if uses_network(translator._setup):
            manager: Any = _GatewayManager(ctx=multiprocessing.get_context(START_METHOD))
            manager.start(_follow_parent)
            gateway = stack.enter_context(manager).Gateway(translator._setup)
            shared = through_gateway(translator._setup, _GatewaySearch(gateway))
        for done in ordered_map(Worker(shared, make_job), batches, workers, stack):
            yield done
            if gateway:
                yield Done([], gateway.take_usage())


def ordered_map(work: Callable[[Any], Any], tasks: Iterable[Any], workers: int, stack: ExitStack) -> Iterator[Any]:
    """`work` of each task, in order. The processes end with `stack`.

    The standard pools can't be stopped mid-task, and can hang when a worker dies while it replies.
    """
    idle = [_start(work, stack) for _ in range(workers)]
    numbered = enumerate(tasks)
    busy: dict[Any, int] = {}
    finished: dict[int, Any] = {}
    wanted = 0
    while True:
        while idle and len(busy) + len(finished) < workers * _BATCHES_AHEAD and (task := next(numbered, None)):
            pipe = idle.pop()
            busy[pipe] = task[0]
            _talk(pipe.send, task[1])
        if not busy and not finished:
            return
        if ready := wait(list(busy), timeout=0 if wanted in finished else None):
            for pipe in ready:
                finished[busy.pop(pipe)] = _talk(pipe.recv)  # type: ignore[union-attr]
                idle.append(pipe)
        else:
            yield finished.pop(wanted)
            wanted += 1


def _start(work: Callable[[Any], Any], stack: ExitStack) -> Any:
    context: Any = multiprocessing.get_context(START_METHOD)
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(work, theirs), daemon=True)
    process.start()
    theirs.close()
    for step in (ours.close, process.join, process.kill):
        stack.callback(step)
    return ours


def _talk(call: Callable[..., Any], *message: Any) -> Any:
    try:
        return call(*message)
    except (EOFError, OSError):
        raise OrgtransError(
            "A worker process died, perhaps for lack of memory. Run again with fewer --workers."
        ) from None


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    _follow_parent()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(work(pipe.recv()))


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch(parent: Any) -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, args=(multiprocessing.parent_process(),), daemon=True).start()
