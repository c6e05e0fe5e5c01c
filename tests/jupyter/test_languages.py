"""Cells such as %%cpp."""

from xml.etree import ElementTree

from support import ROOT, KernelTestCase, macrolens, without_colours


class Languages(KernelTestCase):
    def result(self, code):
        return self.succeed(code).displayed[0]["text/plain"]

    def test_each_language_gives_what_the_command_does(self):
        examples = [
            ("cpp", "c", "x-macros.c"),
            ("c", "c", "factorial.c"),
            ("macrolop", "macrolop", "macrolop.c"),
            ("syntax", "syntax", "repeat.syn"),
        ]
        for magic, language, name in examples:
            with self.subTest(name):
                file = ROOT / "public/examples" / name
                options = ["--lang", language, "--compiler", "cc", "--main-only", "-P"]
                expected = macrolens("expand", file, *options, check=True).stdout.strip("\n")
                self.assertNotEqual(expected, "")
                self.assertEqual(self.result(f"%%{magic}\n{file.read_text()}"), expected)

    def test_a_metac_file_runs_apart_from_the_notebook(self):
        self.succeed("int n[0] = 1;")
        self.assertEqual(self.result("%%metac\nint n[0] = 2;\nint_exp(n[0])"), "done\n2")
        self.assertEqual(self.succeed("int_exp(n[0])").value, "1")
        self.assertIn("remove the `%%metac`", self.execute("%%metac\nint_exp(getpid())").traceback)

    def test_the_link_is_the_commands_and_holds_the_users_headers(self):
        source = '\n#include "size.h"\nSIZE * N\n'
        (self.folder / "size.h").write_text("#define SIZE 8\n")
        (self.folder / "main.c").write_text(source)
        expected = macrolens("link", "main.c", "-DN=2", cwd=self.folder, check=True).stdout.strip()
        result, link = self.succeed(f"%%cpp -DN=2{source}").displayed
        self.assertIn("8 * 2", result["text/plain"])
        self.assertEqual(ElementTree.fromstring(link["text/html"]).get("href"), expected)
        self.assertIn(expected, link["text/plain"])

    def test_options_and_system_headers(self):
        self.assertEqual(
            self.result("%%cpp -std=c11 -D'N=1 + 2'\nN __STDC_VERSION__"), "1 + 2 201112L"
        )
        self.assertEqual(self.result("%%cpp\n#include <stdio.h>\nEOF"), "#include <stdio.h>\n(-1)")
        self.assertIn("--format", self.succeed("%%syntax --help").printed())

    def test_a_result_is_only_ever_plain_text(self):
        result, _link = self.succeed("%%cpp\n<b>*bold*</b>").displayed
        self.assertEqual(result, {"text/plain": "<b>*bold*</b>"})

    def test_an_error_has_the_cells_line_and_still_a_link(self):
        ran = self.execute("%%cpp\n#define PAIR(a, b) a b\nPAIR(1)")
        self.assertEqual(ran.reply["status"], "error")
        self.assertIn("cell 1:3:", ran.traceback)
        self.assertIn("3 | PAIR(1)", ran.traceback)
        self.assertIn("href", ran.displayed[-1]["text/html"])

    def test_a_warning_does_not_fail_the_cell(self):
        ran = self.succeed("%%cpp\n#warning careful\nok")
        self.assertIn("2 | #warning careful", without_colours(ran.printed("stderr")))

    def test_a_wrong_first_line_is_explained(self):
        cases = {
            "%%rust\nfn": "there are %%cpp, %%c, %%macrolop",
            "%%": "there is no `%%`",
            "%%cpp --nope": "--nope",
            "%%cpp -D'A": "not closed",
            "%%cpp --compiler no-such-cc": "no-such-cc",
            "%%metac --compiler cc": "takes no compiler",
        }
        for code, message in cases.items():
            with self.subTest(code):
                self.assertIn(message, self.execute(code).traceback)

    def test_an_endless_run_ends_at_its_limit_or_at_an_interrupt(self):
        endless = (ROOT / "public/examples/endless.c").read_text()
        self.assertIn("1,000", self.execute(f"%%cpp --max-steps 1000\n{endless}").traceback)
        unbounded = "--limit steps=1000000000000000"
        for code in [f"%%cpp {unbounded}\n{endless}", f"%%metac {unbounded}\nwhile(1){{}}"]:
            request = self.client.execute(code)
            self.wait_for(request, "execute_input")
            self.manager.interrupt_kernel()
            self.assertEqual(self.finish(request).reply["evalue"], "interrupted")
