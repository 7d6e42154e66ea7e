"""Where shards run: in forked processes, or behind the gateways that pytest-xdist's `--tx` describes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from cotrace.campaign.plan import Plan
from cotrace.campaign.shard import Message, Shard
from cotrace.subjects.subject import Setup
from cotrace.subjects.table import kind_in, kinds, subject_for
from cotrace.workers.child import Channel, Child
from semantics.languages import Language
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.values import Operators

_SERVE = f"from {__name__} import serve; serve(channel)"
_RELAY_SECONDS = 0.05


def start_shard(plan: Plan, gateway: str | None, share: tuple[int, int], start: int) -> Child:
    """A child that runs the shard, or that relays the messages of the machine that does."""
    request = _request(plan) | {"share": share, "start": start} if gateway else {}

    def main(connection: Channel) -> None:
        def receive() -> Iterator[Message]:
            while connection.poll():
                yield connection.recv()

        if gateway:
            _relay(gateway, request, connection)
        else:
            Shard(plan, share, connection.send, receive).run(start)

    return Child(main)


def expand_gateways(specs: Sequence[str]) -> list[str]:
    """`3*popen` is three gateways."""
    gateways: list[str] = []
    for spec in specs:
        repeated = re.fullmatch(r"([0-9]{1,4})\*(.*)", spec)
        gateways += [repeated[2]] * int(repeated[1]) if repeated else [spec]
    return gateways


def _request(plan: Plan) -> Message:
    """The plan as plain data."""
    subject, options = plan.subject, plan.subject.setup.options
    if callable(options.spiller) or options.oracle:
        raise InputError("a spiller or an oracle that is a function cannot be sent to another machine")
    plain = {"subject": None, "languages": list(map(str, plan.languages)), "operators": str(plan.operators)}
    return {
        "version": version("cotrace"),
        "plan": vars(plan) | plain,
        "setup": vars(subject.setup) | {"options": vars(options) | {"hints": dict(options.hints)}},
        "kind": next(module for module, kind in kinds() if type(subject) is kind),
        "subject": subject.packed(),
    }


def _plan(request: Message) -> Plan:
    if request["version"] != version("cotrace"):
        raise InputError(f"it has cotrace {version('cotrace')}, not {request['version']}")
    setup, plan = request["setup"], request["plan"]
    under_test = kind_in(request["kind"]).unpack(request["subject"])
    plan["subject"] = subject_for(under_test, Setup(**setup | {"options": Options(**setup["options"])}))
    plan["languages"], plan["operators"] = (
        tuple(map(Language, plan["languages"])),
        Operators(plan["operators"]),
    )
    return Plan(**plan)


def _relay(spec: str, request: Message, connection: Channel) -> None:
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
            if message["type"] == "refused":
                message["message"] = f"the worker {spec}: {message['message']}"
            connection.send(message)
            if message["type"] == "done":
                return
    except Exception as error:
        # A worker that was at work and is gone is the controller's to replace.
        if not heard:
            reason = (str(error).strip().splitlines() or [type(error).__name__])[-1]
            connection.send({"type": "refused", "message": f"cannot start the worker {spec}: {reason}"})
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
        channel.send({"type": "refused", "message": str(error)})
        return
    with suppress(EOFError, OSError):  # the controller has gone
        Shard(plan, request["share"], channel.send, receive).run(request["start"])
