"""The commands around the kernel."""

import json
import socket
import tempfile
import unittest
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from support import PATIENCE, macrolens


class Commands(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def install(self, *options, **variables):
        variables = {"HOME": "home", **variables}
        return macrolens("jupyter", "install", *options, env=variables, cwd=self.folder)

    def test_it_installs_where_jupyter_looks(self):
        both = {"XDG_DATA_HOME": "xdg", "JUPYTER_DATA_DIR": "data"}
        cases = [
            ([], {}, "home/.local/share/jupyter"),
            ([], {"XDG_DATA_HOME": "xdg"}, "xdg/jupyter"),
            ([], both, "data"),
            (["--prefix", "venv"], both, "venv/share/jupyter"),
        ]
        for count, (options, variables, expected) in enumerate(cases, 1):
            self.assertIn(expected, self.install(*options, **variables).stdout)
            self.assertTrue((self.folder / expected / "kernels/metac/kernel.json").exists())
            self.assertEqual(len(list(self.folder.rglob("kernel.json"))), count)

    def test_the_site_is_the_one_that_was_named_at_the_latest_install(self):
        self.install("--prefix", ".", "--base", "https://old.example/")
        self.install("--prefix", ".", MACROLENS_BASE='https://school.example/"<b>/')
        kernels = KernelSpecManager(kernel_dirs=[str(self.folder / "share/jupyter/kernels")])
        manager = KernelManager(kernel_name="metac", kernel_spec_manager=kernels)
        manager.start_kernel()
        self.addCleanup(manager.shutdown_kernel)
        client = manager.client()
        client.start_channels()
        self.addCleanup(client.stop_channels)
        client.wait_for_ready(timeout=PATIENCE)
        messages = []
        client.execute_interactive("%%cpp", output_hook=messages.append, timeout=PATIENCE)
        (link,) = [it["content"]["data"] for it in messages if it["msg_type"] == "display_data"]
        self.assertIn('href="https://school.example/&#34;&#60;b&#62;/#', link["text/html"])

    def assert_refused(self, outcome, message):
        self.assertEqual(outcome.returncode, 2)
        self.assertIn(message, outcome.stderr)

    def test_a_wrong_call_is_explained(self):
        (self.folder / "file").touch()
        self.assert_refused(self.install("--prefix", "file"), "cannot install in")
        self.assert_refused(self.install("--base", "javascript:0"), "must start with http")
        self.assert_refused(macrolens("jupyter", "export", self.folder / "no.mc"), "cannot read")

    def test_a_wrong_connection_file_is_explained(self):
        file = self.folder / "connection.json"
        self.assert_refused(macrolens("jupyter", "kernel", file), "connection.json")
        taken = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        names = ["shell", "control", "stdin", "iopub", "hb"]
        fields = {f"{name}_port": taken.getsockname()[1] for name in names}
        fields |= {"ip": "127.0.0.1", "transport": "tcp", "key": "k"}
        fields |= {"signature_scheme": "hmac-sha256"}
        cases = [
            ({}, "missing field"),
            (fields | {"signature_scheme": "hmac-md5"}, "must be hmac-sha256"),
            (fields | {"transport": "udp"}, "udp"),
            (fields, "cannot listen on 127.0.0.1"),
        ]
        for contents, message in cases:
            file.write_text(json.dumps(contents))
            self.assert_refused(macrolens("jupyter", "kernel", file), message)
