"""Interrupts, restarts and shutdowns, and messages that are wrong."""

import os
import signal
import subprocess
import sys
from functools import partial

from jupyter_client.session import Session

from support import ENDLESS, PATIENCE, KernelTestCase, family_of, living_processes, wait_until

WITH_CHILD = '{if(fork()) printf("started"); for(;;) usleep(1000);}'


def wait_until_ended(processes):
    wait_until(lambda: living_processes().keys().isdisjoint(processes))


class Interrupts(KernelTestCase):
    def test_a_message_or_a_signal_undoes_the_cell_and_keeps_the_rest(self):
        self.succeed("int n[0] = 1;")
        by_signal = partial(self.manager.signal_kernel, signal.SIGINT)
        for interrupt in [self.manager.interrupt_kernel, by_signal]:
            request = self.start("{n[0] = 2; " + ENDLESS + "}\nn[0] = 3;")
            interrupt()
            self.assertEqual(self.finish(request).reply["evalue"], "interrupted")
            self.assertEqual(self.succeed("int_exp(n[0])").value, "1")

    def test_an_interrupt_at_the_very_start_is_not_lost(self):
        for _ in range(5):
            request = self.client.execute(ENDLESS)
            self.wait_for(request, "execute_input")
            self.assertEqual(self.ask_control("interrupt_request"), {"status": "ok"})
            self.assertEqual(self.finish(request).reply["evalue"], "interrupted")

    def test_a_flood_of_output_can_be_interrupted(self):
        request = self.start('for(;;) printf("flood");')
        self.manager.interrupt_kernel()
        self.assertEqual(self.finish(request).reply["evalue"], "interrupted")

    def test_an_interrupt_between_cells_does_nothing(self):
        self.succeed("`{a}")
        self.ask_control("interrupt_request")
        self.assertEqual(self.succeed("`{b}").value, "b")

    def test_heartbeat_and_control_answer_while_a_cell_runs(self):
        self.start(ENDLESS)
        with self.manager.connect_hb() as heart:
            heart.send(b"beat")
            self.assertTrue(heart.poll(PATIENCE * 1000))
            self.assertEqual(heart.recv(), b"beat")
        self.assertEqual(self.ask_control("kernel_info_request")["implementation"], "macrolens")


class Endings(KernelTestCase):
    def busy_family(self):
        self.start(WITH_CHILD)
        family = family_of(self.manager.provisioner.pid)
        # The kernel, the C process's supervisor, worker and spare, and the cell's child.
        self.assertEqual(len(family), 5)
        return family

    def test_a_shutdown_during_a_cell_leaves_no_process(self):
        family = self.busy_family()
        reply = self.ask_control("shutdown_request", restart=False)
        self.assertEqual(reply, {"status": "ok", "restart": False})
        self.assertEqual(self.manager.provisioner.process.wait(PATIENCE), 0)
        wait_until_ended(family)

    def test_old_clients_can_shut_down_on_the_shell_channel(self):
        request = self.send(self.client.shell_channel, "shutdown_request", {"restart": True})
        self.assertEqual(self.reply_to(request), {"status": "ok", "restart": True})
        self.assertEqual(self.manager.provisioner.process.wait(PATIENCE), 0)

    def test_a_terminated_kernel_leaves_no_process(self):
        family = self.busy_family()
        self.manager.signal_kernel(signal.SIGTERM)
        self.assertEqual(self.manager.provisioner.process.wait(PATIENCE), 0)
        wait_until_ended(family)

    def test_a_killed_kernel_leaves_no_process(self):
        family = self.busy_family()
        self.manager.signal_kernel(signal.SIGKILL)
        wait_until_ended(family)

    def test_the_kernel_ends_when_jupyter_dies(self):
        program = (
            "import os\n"
            "from jupyter_client.manager import start_new_kernel\n"
            "manager, client = start_new_kernel(kernel_name='metac')\n"
            "print(manager.provisioner.pid, flush=True)\n"
            "os._exit(0)\n"
        )
        command = [sys.executable, "-c", program]
        with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=self.folder) as jupyter:
            kernel = int(jupyter.stdout.readline())
        wait_until_ended([kernel])

    def test_a_lost_c_process_is_reported_and_replaced(self):
        self.succeed("int n[0] = 1;")
        _kernel, supervisor, *_ = family_of(self.manager.provisioner.pid)
        os.kill(supervisor, signal.SIGKILL)
        wait_until_ended([supervisor])
        self.assertEqual(self.reply_to(self.client.complete("whi"))["matches"], ["while"])
        self.assertIn("all definitions are lost", self.execute("int_exp(n[0])").traceback)
        self.assertEqual(self.succeed("`{again}").value, "again")


class Restart(KernelTestCase):
    def test_a_restart_forgets_everything(self):
        self.succeed("int n[0] = 1;")
        self.start(ENDLESS)
        family = family_of(self.manager.provisioner.pid)
        self.manager.restart_kernel()
        wait_until_ended(family)
        self.client.stop_channels()
        self.connect()
        reply = self.execute("int_exp(n[0])").reply
        self.assertEqual((reply["ename"], reply["execution_count"]), ("compilation error", 1))


class RestartOnUnixSockets(Restart):
    transport = "ipc"


class WrongMessages(KernelTestCase):
    def test_unsigned_and_broken_messages_are_ignored(self):
        session = self.client.session
        touch = {"code": 'fclose(fopen("touched", "w"));'}
        signed = session.serialize(session.msg("execute_request", {"code": "`{a}"}))
        broken = [b"{", b"{}", b"{}", b"{}"]
        untyped = [b"[]", b"{}", b"{}", b"{}"]
        wrong = [
            Session(key=b"another").serialize(session.msg("execute_request", touch)),
            Session(key=b"").serialize(session.msg("shutdown_request", {})),
            [*signed[:-1], session.pack(touch)],
            signed[:3],
            [b"\xff"],
            [signed[0], session.sign(broken), *broken],
            [signed[0], session.sign(untyped), *untyped],
        ]
        for channel in [self.client.shell_channel, self.client.control_channel]:
            for frames in wrong:
                channel.socket.send_multipart(frames)
        self.assertEqual(self.ask_control("kernel_info_request")["status"], "ok")
        self.assertEqual(self.succeed("`{alive}").reply["execution_count"], 1)
        self.assertFalse((self.folder / "touched").exists())
        log = self.log.read_text()
        self.assertEqual(log.count("a message is ignored"), 2 * len(wrong))
        self.assertEqual(log.count("its signature is wrong"), 2 * 3)

    def test_a_request_that_makes_no_sense_gets_an_error(self):
        cases = [
            ("execute_request", {}, "code"),
            ("execute_request", {"code": 7}, "string"),
            ("complete_request", {"code": "a", "cursor_pos": -1}, "-1"),
            ("history_request", {"hist_access_type": "all"}, "all"),
            ("dance_request", {}, "dance_request"),
        ]
        for kind, content, named in cases:
            reply = self.finish(self.send(self.client.shell_channel, kind, content)).reply
            self.assertEqual(reply["status"], "error")
            self.assertIn(named, reply["evalue"])
        self.assertEqual(self.succeed("`{alive}").value, "alive")

    def test_a_widgets_channel_is_closed(self):
        content = {"comm_id": "7", "target_name": "widget", "data": {}}
        request = self.send(self.client.shell_channel, "comm_open", content)
        self.assertEqual(self.wait_for(request, "comm_close")["comm_id"], "7")
        self.assertEqual(self.reply_to(self.client.comm_info())["comms"], {})
