"""Where shards run: in forked processes, or behind the gateways that pytest-xdist's `--tx` describes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import Any

from cotrace.campaign.plan import Plan
from cotrace.campaign.shard import Message, Shard
from cotrace.examining.trial import Setup
from cotrace.isolation import Child
from cotrace.subjects.c_compiler import CCompiler
from cotrace.subjects.user_pass import Pass, load_function
from semantics.languages import Language
from semantics.stages import Options
from semantics.text.errors import InputError

_SERVE = "from cotrace.campaign.workers import serve; serve(channel)"
_RELAY_SECONDS = 0.05


def start_shard(plan: Plan, gateway: str | None, shard: int, shards: int, start: int) -> Child:
    """A child that runs the shard, or that relays the messages of the machine that does."""
    request = _request(plan, shard, shards, start) if gateway else {}

    def main(connection: "Connection[Any, Any]") -> None:
        def receive() -> Iterator[Message]:
            while connection.poll():
                yield connection.recv()

        if gateway:
            _relay(gateway, request, connection)
        else:
            Shard(plan, connection.send, receive).run(shard, shards, start)

    return Child(main)


def expand_gateways(specs: Sequence[str]) -> list[str]:
    """`3*popen` is three gateways."""
    gateways: list[str] = []
    for spec in specs:
        repeated = re.fullmatch(r"([0-9]{1,4})\*(.*)", spec)
        gateways += [repeated[2]] * int(repeated[1]) if repeated else [spec]
    return gateways


def _request(plan: Plan, shard: int, shards: int, start: int) -> Message:
    """The plan as plain data. A pass travels as its file's text, because no disk is shared."""
    setup, subject = plan.setup, plan.setup.under_test
    if callable(setup.options.spiller) or setup.options.oracle:
        raise InputError("a spiller or an oracle that is a function cannot be sent to another machine")
    if isinstance(subject, Pass) and subject.function and not subject.origin:
        raise InputError("to go to another machine, a pass must be loaded by Pass.from_file")
    return {
        "version": version("cotrace"),
        "plan": vars(plan) | {"setup": None, "languages": [str(language) for language in plan.languages]},
        "options": vars(setup.options) | {"hints": dict(setup.options.hints)},
        "witnesses": setup.witnesses,
        "timeout": setup.timeout,
        "pass": vars(subject) | {"function": None} if isinstance(subject, Pass) else None,
        "cc": subject.command if isinstance(subject, CCompiler) else None,
        "share": (shard, shards, start),
    }


def _plan(request: Message) -> Plan:
    if request["version"] != version("cotrace"):
        raise InputError(f"it has cotrace {version('cotrace')}, not {request['version']}")
    subject: Pass | CCompiler | None = CCompiler(request["cc"]) if request["cc"] else None
    if fields := request["pass"]:
        subject = Pass(**fields | {"function": fields["origin"] and load_function(*fields["origin"])})
    setup = Setup(subject, Options(**request["options"]), request["witnesses"], request["timeout"])
    setup.require_usable()
    plan = Plan(**request["plan"])
    return replace(plan, setup=setup, languages=tuple(map(Language, plan.languages)))


def _relay(spec: str, request: Message, connection: "Connection[Any, Any]") -> None:
    import execnet

    group, heard = execnet.Group(), False
    try:
        channel = group.makegateway(f"execmodel=main_thread_only//{spec}").remote_exec(_SERVE)
        channel.send(request)
        while True:
            while connection.poll():
                channel.send(connection.recv())
            try:
                message = channel.receive(_RELAY_SECONDS)
            except channel.TimeoutError:
                continue
            heard = True
            if message["type"] == "error":
                message["message"] = f"the worker {spec}: {message['message']}"
            connection.send(message)
            if message["type"] == "done":
                return
    except Exception as error:
        # A worker that was at work and is gone is the controller's to replace.
        if not heard:
            reason = (str(error).strip().splitlines() or [type(error).__name__])[-1]
            connection.send({"type": "error", "message": f"cannot start the worker {spec}: {reason}"})
    finally:
        group.terminate(timeout=0.5)


def serve(channel: Any) -> None:
    """Runs on the other machine."""

    def receive() -> Iterator[Message]:
        with suppress(channel.TimeoutError):
            while True:
                yield channel.receive(1e-6)

    request = channel.receive()
    try:
        plan = _plan(request)
    except InputError as error:
        channel.send({"type": "error", "message": str(error)})
        return
    with suppress(EOFError, OSError):  # the controller has gone
        Shard(plan, channel.send, receive).run(*request["share"])
