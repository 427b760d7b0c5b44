"""Batches on Ray Data. Ray is imported only on use, after its settings are in the environment."""

import logging
import os
import pickle
import socket
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, islice
from typing import Any
from unittest import mock

from ..errors import OrgtransError
from ..mining.setup import Setup
from ..sources.base import Hit, Query
from ..translator import Translator
from .gateway import Gateway, through_gateway, uses_network
from .worker import Done, MakeJob, Worker

_GATEWAY_THREADS = 64
_MOST_BATCHES_IN_A_BLOCK = 16
_SECONDS_TO_CONNECT = 10
_LOCAL_ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    # Despite its name, on every system: listen on loopback, and don't look for this machine's outward address.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}


@dataclass(frozen=True)
class Shared:
    """A Translator's settings, ready for actors, and the actor that asks the network for all of them."""

    setup: Setup
    gateway: Any = None


class _GatewaySearch:
    def __init__(self, gateway: Any) -> None:
        self._gateway = gateway

    def __call__(self, place: int, query: Query) -> list[Hit] | Exception:
        ray = import_ray()
        try:
            return ray.get(self._gateway.search.remote(place, query))
        except ray.exceptions.RayActorError:
            # Starting another would forget what has been spent.
            return OrgtransError(
                "The Ray actor that asks the network has died. Run again: cached replies cost nothing."
            )


def import_ray() -> Any:
    try:
        import pyarrow  # noqa: F401
        import ray.data
    except ImportError:
        raise OrgtransError('Ray needs the ray extra. In a clone of the project: pip install ".[ray]"') from None
    return ray


def share(translator: Translator) -> Shared:
    """Prepare a Translator for actors. Call it once, after `ray.init`, and keep the result while they work."""
    if not uses_network(translator._setup):
        return Shared(translator._setup)
    ray = import_ray()
    if not ray.is_initialized():
        raise OrgtransError("Call ray.init() before share().")
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    # On this node, to use its cache and to share rate limits with its other runs.
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    actor = ray.remote(num_cpus=0, max_concurrency=_GATEWAY_THREADS, scheduling_strategy=here)(Gateway)
    gateway = actor.remote(translator._setup)
    return Shared(through_gateway(translator._setup, _GatewaySearch(gateway)), gateway)


@contextmanager
def connected(address: str | None, cpus: int) -> Iterator[Any]:
    """Ray, joined to the cluster at `address`, or started for this run alone."""
    if address and address.startswith("ray://"):
        raise OrgtransError("Ray Data can't run through Ray Client. Run this on a node of the cluster: --address auto")
    os.environ.setdefault("RAY_BACKEND_LOG_LEVEL", "fatal")  # or its C++ part prints false alarms
    if not address:
        os.environ.update(_LOCAL_ENVIRONMENT)
    ray = import_ray()
    quiet = {"logging_level": logging.ERROR, "log_to_driver": False}
    try:
        if address:
            _join(ray, address, quiet)
        else:
            _start(ray, cpus, quiet)
        yield ray
    finally:
        ray.shutdown()


def _join(ray: Any, address: str, options: dict[str, Any]) -> None:
    host, _, port = address.rpartition(":")
    try:
        if port.isdigit():
            # Ray itself would keep trying a wrong address for many minutes, deaf to Ctrl-C.
            socket.create_connection((host.strip("[]"), int(port)), _SECONDS_TO_CONNECT).close()
        ray.init(address, **options)
    except (OSError, OverflowError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        reason = str(error).partition("\n")[0].rstrip(".")
        raise OrgtransError(f"Can't join the Ray cluster at {address}: {reason}. Check it with `ray status`.") from None


def _start(ray: Any, cpus: int, options: dict[str, Any]) -> None:
    # Ray's API server asks cloud metadata addresses who hosts it, even with the dashboard and usage reports off.
    # No setting stops that, and Ray Data doesn't need the server. Looking for TPUs can ask them too.
    with (
        mock.patch("ray._private.services.start_api_server", return_value=("", None)),
        mock.patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False),
    ):
        ray.init(
            "local",
            num_cpus=cpus,
            num_gpus=0,
            resources={"TPU": 0},
            include_dashboard=False,
            _node_ip_address="127.0.0.1",
            **options,
        )


def map_on_ray(
    translator: Translator, make_job: MakeJob, batches: Iterable[list[Any]], workers: int, address: str | None
) -> Generator[Done, None, None]:
    with connected(address, workers) as ray:
        yield from map_on_actors(ray, translator, make_job, batches, workers)


def map_on_actors(
    ray: Any, translator: Translator, make_job: MakeJob, batches: Iterable[list[Any]], workers: int
) -> Iterator[Done]:
    """The input goes through the object store, so no other node needs to see the user's files."""
    blocks = [ray.put(block) for block in _blocks(batches)]
    if not blocks:
        return
    context = ray.data.DataContext.get_current()
    context.execution_options.preserve_order = True
    context.enable_progress_bars = context.print_on_execution_start = False
    logging.getLogger("ray.data").setLevel(logging.CRITICAL)
    shared = share(translator)
    # Actors beyond the cluster's processors would never start, and the job would wait for them.
    workers = max(1, min(workers, int(ray.cluster_resources().get("CPU", 1))))
    dataset = ray.data.from_arrow_refs(blocks).map_batches(
        _Actor,
        fn_constructor_args=(Worker(shared.setup, make_job),),
        batch_size=None,
        batch_format="pyarrow",
        compute=ray.data.ActorPoolStrategy(size=workers),
        num_cpus=1,
    )
    try:
        for table in dataset.iter_batches(batch_size=None, batch_format="pyarrow"):
            yield from (pickle.loads(done) for done in table["batch"].to_pylist())
            if shared.gateway:
                yield Done([], ray.get(shared.gateway.take_usage.remote()))
    except ray.exceptions.RayError as error:
        reason = str(error).strip().rpartition("\n")[2]
        raise OrgtransError(
            f"The job failed on Ray: {reason} Every node needs this release of spacy_orgtrans, and enough memory."
        ) from None


class _Actor:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def __call__(self, table: Any) -> Any:
        return _packed(self._worker(pickle.loads(batch)) for batch in table["batch"].to_pylist())


def _blocks(batches: Iterable[list[Any]]) -> Iterator[Any]:
    """Small blocks first, so that a short job is spread out; larger ones later, since each costs Ray a task."""
    remaining = iter(batches)
    for number in count():
        if not (block := list(islice(remaining, min(1 + number // 64, _MOST_BATCHES_IN_A_BLOCK)))):
            return
        yield _packed(block)


def _packed(values: Iterable[Any]) -> Any:
    """Pickled for the journey alone, as Ray's own messages are: Arrow would have to guess at the rows' types."""
    import pyarrow

    return pyarrow.table({"batch": pyarrow.array(map(pickle.dumps, values), pyarrow.large_binary())})
