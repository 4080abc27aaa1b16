"""Threads, processes, signals and the command."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import BEES, COMMAND, LINES, command, script

import lexhead

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
SENTENCES = [line.split() for line in LINES]


def test_threads_share_a_parser(parser, expected):
    with ThreadPoolExecutor(6) as pool:
        assert list(map(str, pool.map(parser.parse, SENTENCES * 3))) == expected * 3


def test_the_interpreter_lock_is_released():
    # With no forced switches, the other thread can run only while the lock is given up.
    source = """
import sys, threading, lexhead
parser, go, ran = lexhead.Parser(), threading.Event(), []
sys.setswitchinterval(1000)
threading.Thread(target=lambda: ran.append(go.wait())).start()
go.set()
print(any(parser.parse(["Bees", "make", "honey"]) and ran for _ in range(5000)))
"""
    assert script(source) == "True\n"


def test_a_pickled_parser_keeps_its_model_and_options(own_model, monkeypatch, tmp_path):
    monkeypatch.chdir(own_model.parent)
    parser = lexhead.Parser(own_model.name, preset="collins")
    monkeypatch.chdir(tmp_path)
    twin = pickle.loads(pickle.dumps(parser))
    assert repr(twin) == f"Parser(model={str(own_model)!r}, preset='collins')"
    assert twin.parse("Owls hunt").children[0].label == "TOY"


def parse_all(parser):
    return list(parser.parse_many(SENTENCES))


@pytest.mark.filterwarnings("ignore:.*use of fork")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(parser, expected, method):
    unfinished = parser.parse_many(SENTENCES)
    next(unfinished)
    with multiprocessing.get_context(method).Pool(2) as pool:
        singly = pool.map_async(parser.parse, SENTENCES).get(120)
        together = pool.apply_async(parse_all, [parser]).get(120)
    assert list(map(str, singly)) == list(map(str, together)) == expected
    assert list(map(str, unfinished)) == expected[1:]


@posix
@pytest.mark.parametrize(
    "call",
    [
        "deque(parser.parse_many(repeat(words)), 0)",
        "parser.parse(words * 50_000)",
        "lexhead.Parser(preset='collins', search='exhaustive').parse(words * 4)",
        "parser.parse_text('Owls hunt the mice in the barn. ' * 100_000)",
    ],
)
def test_ctrl_c_interrupts_a_long_call(call):
    # The timer counts processor time, so it fires within the call however busy the machine is.
    source = f"""
import signal, time, lexhead
from collections import deque
from itertools import repeat
parser, words = lexhead.Parser(), "the owls hunt the mice in the barn and".split()
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
try:
    {call}
except KeyboardInterrupt:
    print(parser.parse("Bees make honey.").head, time.process_time() < 2)
"""
    assert script(source) == "make True\n"


def test_the_command_has_the_version_and_exit_statuses():
    assert command("--version") == f"lexhead {lexhead.__version__}\n"
    for args, status in [(["parse", "absent.txt"], 1), (["parse", "--nonsense"], 2)]:
        run = subprocess.run(COMMAND + args, capture_output=True, text=True)
        assert run.returncode == status
        assert args[1] in run.stderr
        assert "Traceback" not in run.stderr


def start_parsing():
    """The command, once it has answered a first line."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    process = subprocess.Popen([*COMMAND, "parse"], text=True, **pipes)
    watchdog = threading.Timer(60, process.kill)
    watchdog.daemon = True
    watchdog.start()
    print(*BEES, file=process.stdin, flush=True)
    assert "honey" in process.stdout.readline()
    return process


@posix
def test_ctrl_c_ends_the_command():
    # A shell starts a background job with the signal ignored, and children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with start_parsing() as process:
        signal.signal(signal.SIGINT, before)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (-signal.SIGINT, "")


@posix
def test_a_closed_pipe_ends_the_command_quietly():
    with start_parsing() as process:
        process.stdout.close()
        print(*BEES, file=process.stdin)
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (0, "")
