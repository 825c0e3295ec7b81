"""`ringcast watch`: keep a page of live forecasts up to date, and send alerts."""

import logging
import math
import shlex
import shutil
import signal
import sys
import tempfile
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import pandas as pd

from ringcast.cli.options import check_address, printable, services_of
from ringcast.downloads.noaa import is_noaa
from ringcast.errors import RingcastError
from ringcast.forecasting.days_ahead.live import open_donki
from ringcast.forecasting.live import open_feed
from ringcast.forecasting.request import utc_now
from ringcast.targets import DST, KP
from ringcast.watch import demo
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.alerts import Notifier
from ringcast.watch.page import PAGE, Pace
from ringcast.watch.server import serving
from ringcast.watch.watcher import EVERY, Watcher, watched

LOOPBACK = "127.0.0.1"
NOAA_UPDATES_EVERY = timedelta(minutes=1)

log = logging.getLogger("ringcast.watch")


class PlainLines(logging.Formatter):
    """A formatter that keeps text from the feed from acting on the terminal."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        return printable(record.message)


def run(arguments: Namespace) -> None:
    _check(arguments)
    with ExitStack() as stack:
        _log_until_closed(stack)
        notifier = _notifier(arguments.notify)
        store = stack.enter_context(watched(arguments.folder, arguments.demo))
        page = (arguments.folder / PAGE).resolve().as_uri()
        if arguments.serve is not None:
            host = arguments.host or LOOPBACK
            page = stack.enter_context(serving(arguments.folder, host, arguments.serve))
        if arguments.demo:
            feed_folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            address = feed_folder.as_uri()
            services = {"DONKI": address}
            moments = demo.play_storm(feed_folder, store)
            pause = arguments.every or demo.PAUSE
        else:
            address = arguments.address
            services = services_of(arguments)
            moments = iter(utc_now, None)
            pause = arguments.every or EVERY
        feed = open_feed(address)
        stack.callback(feed.session.close)
        donki = open_donki(services["DONKI"]) if "DONKI" in services else None
        if donki:
            stack.callback(donki.session.close)
        rule, kp_rule = _rules(arguments.threshold, arguments.chance)
        every, pace = (EVERY, Pace(pause, demo.END)) if arguments.demo else (pause, None)
        own_models = (arguments.model, arguments.headline)
        watcher = Watcher(
            store, feed, every, rule, notifier, donki, pace, *own_models, kp_rule, services
        )
        if arguments.once:
            now = next(moments, None)
            if now and (errors := watcher.round(now)):
                raise RingcastError(" ".join(errors))
            return
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        log.info("The page is at %s (stop with Ctrl-C)", page)
        _keep_watch(watcher, moments, pause)
        log.info("The demo has finished: the simulated storm is over.")
        if arguments.serve is not None:
            threading.Event().wait()


def _keep_watch(watcher: Watcher, moments: Iterator[pd.Timestamp], pause: timedelta) -> None:
    started = time.monotonic()
    for now in moments:
        try:
            for error in watcher.round(now):
                log.warning("%s", error)
        except Exception:  # a bug that one odd answer brings out must not end the watch
            log.exception("This round failed. The watcher will go on with the next one.")
        time.sleep(max(0, started + pause.total_seconds() - time.monotonic()))
        started = time.monotonic()


def _check(arguments: Namespace) -> None:
    for level in arguments.threshold:
        if not (-math.inf < level < 0 or level in KP.levels.values()):
            raise RingcastError(
                f"The threshold must be {DST.storm_levels_in_words}, such as -100, or one of G1 "
                f"to G5, not {level:g}."
            )
    check_address(arguments.address)
    services_of(arguments)
    if arguments.once and arguments.serve is not None:
        raise RingcastError("--once ends after one round, so it cannot --serve.")
    if arguments.host is not None and arguments.serve is None:
        raise RingcastError("--host needs --serve.")
    asks_noaa = is_noaa(arguments.address) and not arguments.demo
    if asks_noaa and (arguments.every or EVERY) < NOAA_UPDATES_EVERY:
        raise RingcastError("NOAA's feed changes once a minute, so --every must be at least 1.")


def _rules(thresholds: list[float], probability: float) -> list[AlertRule]:
    """Make the rules for Dst and for Kp. Without any threshold, that of Dst is on."""
    thresholds = thresholds or [DST.threshold]
    rules = []
    for index in (DST, KP):
        own = list(filter(index.is_storm_level, thresholds))
        rules.append(AlertRule(own[-1] if own else index.threshold, probability, index, bool(own)))
    return rules


def _notifier(command: str | None) -> Notifier | None:
    if command is None:
        return None
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise RingcastError(f"Cannot split --notify into words: {error}.") from None
    if not words:
        raise RingcastError("--notify needs a command.")
    if not shutil.which(words[0]):
        log.warning("There is no program '%s'. Alerts will wait until there is.", words[0])
    return Notifier(words)


def _log_until_closed(stack: ExitStack) -> None:
    """Log rounds to stdout, and warnings and errors to stderr, which cron can mail alone."""
    rounds = logging.StreamHandler(sys.stdout)
    rounds.addFilter(lambda record: record.levelno < logging.WARNING)
    errors = logging.StreamHandler(sys.stderr)
    errors.setLevel(logging.WARNING)
    log.setLevel(logging.INFO)
    for handler in (rounds, errors):
        handler.setFormatter(PlainLines())
        log.addHandler(handler)
        stack.callback(log.removeHandler, handler)
