"""A kernel of its own for each test, and what its cells give."""

import os
import re
import subprocess
import tempfile
import time
import unittest
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.manager import KernelManager

ROOT = Path(__file__).resolve().parents[2]
MACROLENS = os.environ["MACROLENS"]
# In seconds. Only a test that is failing waits this long.
PATIENCE = 120

ENDLESS = '{printf("started"); for(;;) usleep(1000);}'
UNTIL_RELEASED = '{printf("started"); while(access("release", F_OK)) usleep(1000);}'


def macrolens(*arguments, **options):
    command = [MACROLENS, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)


def without_colours(text):
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never held")
        time.sleep(0.02)


def living_processes():
    """The parent of each process that has not ended."""
    parents = {}
    for process in filter(str.isdigit, os.listdir("/proc")):
        try:
            state, parent = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[:2]
        except OSError:
            continue
        if state != "Z":
            parents[int(process)] = int(parent)
    return parents


def family_of(process):
    """The process, and then its descendants, a generation at a time."""
    parents = living_processes()
    family = [process]
    for member in family:
        family.extend(child for child, parent in parents.items() if parent == member)
    return family


@dataclass
class Ran:
    """The reply to a cell, and what it published between busy and idle."""

    reply: dict
    messages: list

    def contents(self, kind):
        return [message["content"] for message in self.messages if message["msg_type"] == kind]

    def printed(self, name="stdout"):
        return "".join(part["text"] for part in self.contents("stream") if part["name"] == name)

    @property
    def result(self):
        (result,) = self.contents("execute_result")
        return result["data"]

    @property
    def value(self):
        return self.result["text/plain"]

    @property
    def displayed(self):
        return [content["data"] for content in self.contents("display_data")]

    @property
    def traceback(self):
        (error,) = self.contents("error")
        return without_colours("\n".join(error["traceback"]))


class KernelTestCase(unittest.TestCase):
    transport = "tcp"

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.log = self.folder / "kernel.log"
        self.manager = KernelManager(kernel_name="metac", transport=self.transport)
        if self.transport == "ipc":
            self.manager.ip = str(self.folder / "socket")
        self.manager.start_kernel(cwd=self.folder, stderr=self.enterContext(self.log.open("w")))
        self.addCleanup(self.manager.shutdown_kernel)
        self.connect()

    def connect(self):
        self.client = self.manager.client()
        self.client.start_channels()
        self.addCleanup(self.client.stop_channels)
        self.client.wait_for_ready(timeout=PATIENCE)

    def next_about(self, request, channel):
        """The channel's next message that belongs to the request with this id."""
        while True:
            message = channel.get_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request:
                return message

    def reply_to(self, request):
        return self.next_about(request, self.client.shell_channel)["content"]

    def send(self, channel, kind, content):
        message = self.client.session.msg(kind, content)
        channel.send(message)
        return message["header"]["msg_id"]

    def ask_control(self, kind, **content):
        channel = self.client.control_channel
        return self.next_about(self.send(channel, kind, content), channel)["content"]

    def finish(self, request):
        messages = []
        while True:
            message = self.next_about(request, self.client.iopub_channel)
            if message["msg_type"] != "status":
                messages.append(message)
            elif message["content"]["execution_state"] == "idle":
                return Ran(self.reply_to(request), messages)

    def execute(self, code, allow_stdin=False, **options):
        return self.finish(self.client.execute(code, allow_stdin=allow_stdin, **options))

    def succeed(self, code, **options):
        ran = self.execute(code, **options)
        self.assertEqual(ran.reply["status"], "ok", ran.reply)
        return ran

    def wait_for(self, request, kind):
        """The content of the next message of this kind that the request publishes."""
        while True:
            message = self.next_about(request, self.client.iopub_channel)
            if message["msg_type"] == kind:
                return message["content"]

    def start(self, code):
        """Runs a cell until it has printed something."""
        request = self.client.execute(code, allow_stdin=False)
        self.wait_for(request, "stream")
        return request

    def release(self):
        (self.folder / "release").touch()
