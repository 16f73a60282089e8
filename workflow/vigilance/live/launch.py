"""From the command's options to a running session. What can be refused is refused first."""

import argparse
import errno
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, redirect_stdout
from dataclasses import replace

import mne

from vigilance.errors import InputError, listing, one_line
from vigilance.io.devices.reading import read_options
from vigilance.live import lsl
from vigilance.live.engine import Engine
from vigilance.live.judge import Judge, ThetaJudge, theta_channels
from vigilance.live.layout import Layout
from vigilance.live.log import Log, check_unused
from vigilance.live.model_judges import check_runs_live, judge_for, low_states
from vigilance.live.protocol import Cued, EyeProtocol, Tagged
from vigilance.live.replay import Replay
from vigilance.live.server import DEFAULT_PORT, LOOPBACK, PageServer, is_loopback
from vigilance.live.session import Session
from vigilance.live.source import LiveSource, Source
from vigilance.live.start import at_a_terminal, count_down, wait_for_start
from vigilance.live.status import CAUTION, waiting
from vigilance.live.terminal import Terminal
from vigilance.project import Settings
from vigilance.studies.saved import load_any_model
from vigilance.studies.survey import paper_settings

COUNTDOWN_SECONDS = 10
AFTER_START_SECONDS = 3  # to take the hand off the mouse


def list_streams() -> int:
    lsl.configure(machine_only=False)
    found = lsl.search()
    print("name\ttype\tchannels\tsfreq\tsource\thost")
    for own in filter(lsl.is_eeg, found):
        cells = (own.name, own.stype, own.n_channels, f"{own.sfreq:g}", own.source_id, own.hostname)
        print("\t".join(map(one_line, cells)))
    if not any(map(lsl.is_eeg, found)):
        Terminal().say(f"No EEG stream. Other streams: {listing(map(lsl.describe, found))}.")
    return 0


def monitor(args: argparse.Namespace) -> int:
    terminal, kind = Terminal(), getattr(args, "protocol", None)
    settings, make_judge = _model(args, terminal) if args.model else _threshold(args, terminal)
    labels = {word: getattr(args, word) for word in ("subject", "session", "task")}
    if args.log:
        check_unused(args.log)
    if args.record:
        from vigilance.live.conditions import paired_labels  # these are slow to import
        from vigilance.live.recorder import Recorder, next_recording

        if kind:
            labels = paired_labels(args.record, labels, terminal.warn)
        next_recording(args.record, labels)
    with ExitStack() as stack:
        server = None if args.no_page else stack.enter_context(closing(_serve(args, terminal)))
        source = stack.enter_context(closing(_source(args, settings, terminal)))
        judge = make_judge(source.layout)
        session = Session(source, judge, args.alarm_after, terminal, server)
        protocol = session.protocol = _protocol(args, session.engine, terminal) if kind else None
        if args.record:
            events = protocol.events if protocol else None
            session.recorder = Recorder(args.record, labels, source.layout, judge, events)
            for warning in session.recorder.warnings:
                terminal.warn(warning)
        _introduce(source.layout, judge, args.alarm_after, terminal)
        if protocol:
            terminal.say(protocol.explanation)
        if isinstance(source, LiveSource) and judge.windows_to_go:
            _get_ready(args.countdown, source, session, terminal, server)
        if protocol and server:
            server.actions = protocol.actions()
        session.log = Log(args.log) if args.log else None
        session.run()
        _conclude(session, source, terminal)
    return 1 if session.failed else 0


def _threshold(
    args: argparse.Namespace, terminal: Terminal
) -> tuple[Settings, Callable[[Layout], Judge]]:
    settings = paper_settings("theta_threshold")
    given = {key: getattr(args, key) for key in ("factor", "baseline") if getattr(args, key)}
    settings["model"] |= given

    def make_judge(layout: Layout) -> Judge:
        channels = theta_channels(args.channel, settings["channels"], layout, terminal.warn)
        return ThetaJudge(settings, layout, channels)

    return settings, make_judge


def _model(
    args: argparse.Namespace, terminal: Terminal
) -> tuple[Settings, Callable[[Layout], Judge]]:
    model = load_any_model(args.model)
    check_runs_live(model, args.model)
    if not (low := low_states(model.classes, args.low)):
        terminal.warn(
            f"There is no alarm, since none of the model's states ({listing(model.classes)}) is "
            "named like low vigilance. Name those that are with --low."
        )
    return model.settings, lambda layout: judge_for(model, low, layout, terminal.warn)


def _protocol(args: argparse.Namespace, engine: Engine, terminal: Terminal) -> EyeProtocol:
    sfreq, epoch = engine.layout.sfreq, engine.judge.settings["epochs"]["length"]
    if engine.judge.length % round(epoch * sfreq):
        terminal.warn(
            f"At {sfreq:g} Hz a window is no whole number of the workflow's epochs, so its "
            "accuracy may differ from this session's by a few windows."
        )
    if args.replay:
        terminal.warn(
            "This is a replay. Its accuracy means nothing unless the recorded person's eyes did "
            "what the cues or tags say."
        )
    if args.protocol == Tagged.name:
        return Tagged(engine, args.duration)
    return Cued(engine, args.duration, args.cue_every)


def _serve(args: argparse.Namespace, terminal: Terminal) -> PageServer:
    host = args.host or LOOPBACK
    for port in (DEFAULT_PORT, 0) if args.port is None else (args.port,):
        try:
            server = PageServer(host, port, args.token)
            break
        except (OSError, UnicodeError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InputError(
                    f"cannot serve the page on {host}, port {port} ({error}). Give --host an "
                    "address of this machine, or another --port."
                ) from None
    else:
        raise InputError(f"port {port} is in use. Give another --port, or 0 for any free one.")
    server.publish(waiting("Looking for the signal."), repeat=True)
    for url in server.urls:
        terminal.say(f"Page: {url}")
    if not is_loopback(host):
        terminal.say("The page is not encrypted. Serve it on a network that you trust.")
    return server


def _source(args: argparse.Namespace, settings: Settings, terminal: Terminal) -> Source:
    lsl.configure(machine_only=bool(args.replay))
    options = read_options(args)
    if args.replay:
        epoch = settings["epochs"]["length"]
        options = replace(options, breaks=(*options.breaks, *settings.get("breaks", ())))
        with redirect_stdout(sys.stderr), mne.use_log_level("warning"):
            return Replay(args.replay, options, args.speed or 1, epoch, terminal.warn)
    matching, seen = lsl.wait_for(args.stream, args.wait, terminal.say)
    return LiveSource(_pick(matching, terminal), options, terminal.warn, seen)


def _pick(streams: list[lsl.Found], terminal: Terminal) -> lsl.Found:
    if len(streams) == 1:
        return streams[0]
    several = InputError(
        f"there are several EEG streams: {listing(map(lsl.describe, streams))}. "
        "Pick one by its name or source with --stream."
    )
    if not at_a_terminal(terminal):
        raise several
    numbered = {str(number): stream for number, stream in enumerate(streams, 1)}
    for number, stream in numbered.items():
        terminal.say(f"{number}: {lsl.describe(stream)}")
    while True:
        print(f"Which stream (1-{len(streams)})? ", end="", file=sys.stderr, flush=True)
        if not (answer := sys.stdin.readline()):
            raise several
        if answer.strip() in numbered:
            return numbered[answer.strip()]


def _introduce(layout: Layout, judge: Judge, alarm_after: int, terminal: Terminal) -> None:
    terminal.say(
        f"{judge.title} on {listing(judge.channels, 8)} of {layout.where}, at {layout.sfreq:g} Hz."
    )
    terminal.say(judge.score)
    if judge.low and alarm_after:
        terminal.say(f"The alarm sounds after {alarm_after} windows of {' or '.join(judge.low)}.")
    terminal.say(CAUTION)


def _get_ready(
    seconds: int | None,
    source: LiveSource,
    session: Session,
    terminal: Terminal,
    server: PageServer | None,
) -> None:
    if seconds is None and session.protocol and (server or at_a_terminal(terminal)):
        wait_for_start(session.protocol, terminal, server)
        seconds = AFTER_START_SECONDS
    elif seconds is None:
        seconds = COUNTDOWN_SECONDS if at_a_terminal(terminal) else 0
    if seconds:
        ending = "Two beeps mark its end." if session.protocol else "A beep marks its end."
        count_down(seconds, f"{session.engine.judge.instruction} {ending}", terminal, server)
        source.skip_to_now()


def _conclude(session: Session, source: Source, terminal: Terminal) -> None:
    seconds = session.engine.position / source.layout.sfreq
    ending = "The replay ended" if source.ended else "Stopped"
    terminal.say(
        f"{'The session ended' if session.protocol else ending} after {seconds:.0f} s and "
        f"{session.windows} windows, of which {session.judged} were judged."
    )
    if source.ended and not session.judged:
        terminal.warn("The recording has too little usable signal for a decision.")
    if session.recorder and session.recorder.file:
        terminal.say(f"Recorded {session.recorder.file}")
    for sentence in session.protocol.result() if session.protocol else []:
        terminal.say(sentence)
