"""MetaC's cells: their output, values, drawings and errors."""

import base64
import re
from xml.etree import ElementTree

from support import UNTIL_RELEASED, KernelTestCase


def labels(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind("{*}text")]


class Running(KernelTestCase):
    def test_output_arrives_while_the_cell_runs(self):
        request = self.client.execute(UNTIL_RELEASED)
        self.assertEqual(self.wait_for(request, "stream"), {"name": "stdout", "text": "started"})
        self.release()
        self.assertEqual(self.finish(request).value, "done")

    def test_long_output_arrives_whole_and_in_order(self):
        ran = self.succeed(r'for(int i = 0; i < 20000; i++) printf("é%d\n", i);')
        self.assertEqual(ran.printed(), "".join(f"é{i}\n" for i in range(20000)))

    def test_output_past_the_limit_is_left_out_with_a_notice(self):
        ran = self.succeed('for(int i = 0; i < 2000; i++) printf("%1000d", i);')
        self.assertEqual(len(ran.printed()), 1 << 20)
        self.assertEqual(ran.printed("stderr").count("Only the first 1 MiB"), 1)
        self.assertEqual(ran.value, "done")

    def test_a_long_value_is_cut_between_characters(self):
        ran = self.succeed('`{"' + "é" * 600_000 + '"}')
        self.assertEqual(ran.value, '"' + "é" * ((1 << 19) - 1))
        self.assertIn("Only the first 1 MiB", ran.printed("stderr"))

    def test_a_form_feed_clears_the_output(self):
        ran = self.succeed(r'printf("one\ftwo");')
        shown = [message["content"].get("text", message["msg_type"]) for message in ran.messages]
        self.assertEqual(shown, ["execute_input", "one", "clear_output", "two", "execute_result"])

    def test_a_cell_may_hold_several_parts_in_the_usual_layouts(self):
        code = (
            "#include <limits.h>\n"
            "// Twice.\nint twice(int n)\n{\nreturn 2 * n;\n}\n\n"
            'if(twice(1) == 3) printf("odd");\nelse printf("even");\n'
            "int_exp(twice(CHAR_BIT))"
        )
        ran = self.succeed(code)
        self.assertEqual((ran.printed(), ran.value), ("even", "16"))

    def test_a_cell_without_code_shows_nothing(self):
        for code in ["", " \n", "/* a note */"]:
            self.assertEqual(self.succeed(code).contents("execute_result"), [])

    def test_load_reads_from_the_notebooks_folder(self):
        (self.folder / "tools.mc").write_text("int seven(){return 7;}\n")
        self.assertEqual(self.succeed('load("tools")\nint_exp(seven())').value, "7")

    def test_silent_and_unrecorded_cells_take_no_number(self):
        self.assertEqual(self.succeed("int n[0] = 1;").reply["execution_count"], 1)
        silent = self.succeed('{n[0] += 10; printf("hidden");}', silent=True)
        self.assertEqual((silent.messages, silent.reply["execution_count"]), ([], 1))
        unrecorded = self.succeed("int_exp(n[0])", store_history=False)
        self.assertEqual((unrecorded.value, unrecorded.reply["execution_count"]), ("11", 1))
        self.assertEqual(self.succeed("`{a}").reply["execution_count"], 2)
        history = self.reply_to(self.client.history(hist_access_type="tail", n=9, output=True))
        self.assertEqual(
            history["history"], [[1, 1, ["int n[0] = 1;", "done"]], [1, 2, ["`{a}", "a"]]]
        )

    def test_user_expressions_are_evaluated_after_the_cell(self):
        expressions = {"good": "int_exp(n[0])", "bad": "car(`{a})"}
        ran = self.succeed("int n[0] = 4;", user_expressions=expressions)
        self.assertEqual(ran.reply["user_expressions"]["good"]["data"], {"text/plain": "4"})
        self.assertEqual(ran.reply["user_expressions"]["bad"]["evalue"], "taking car of non-cell")


class Drawing(KernelTestCase):
    def test_the_value_is_drawn_and_not_what_its_text_would_read_as(self):
        read = self.succeed("`{a + b * c}")
        built = self.succeed("`{${`{a + b}} * c}")
        self.assertEqual(read.value, built.value)
        pair = "⟨⟩"
        self.assertEqual(
            labels(read.result["image/svg+xml"]), [pair, pair, "a", "+", pair, pair, "b", "*", "c"]
        )
        self.assertEqual(
            labels(built.result["image/svg+xml"]), [pair, pair, pair, pair, "a", "+", "b", "*", "c"]
        )

    def test_atoms_and_vast_trees_are_only_printed(self):
        self.assertEqual(self.succeed("`{a}").result, {"text/plain": "a"})
        self.assertEqual(list(self.succeed("`{" + "a " * 900 + "}").result), ["text/plain"])

    def test_markup_in_a_tree_stays_text(self):
        atom = '<b x="\'&amp;">'
        result = self.succeed(r"""cons(string_atom("<b x=\"'&amp;\">"), `{y})""").result
        self.assertIn(atom, labels(result["image/svg+xml"]))
        html = result["text/html"]
        self.assertEqual(re.findall(r"<(\w+)", html), ["pre", "details", "summary", "img"])
        self.assertEqual(
            ElementTree.fromstring(html.split("<details")[0]).text, result["text/plain"]
        )
        image = re.search(r'src="data:image/svg\+xml;base64,([^"]*)"', html)[1]
        self.assertEqual(base64.b64decode(image).decode(), result["image/svg+xml"])


class Errors(KernelTestCase):
    def test_a_compilers_error_quotes_its_line_and_ends_the_cell(self):
        ran = self.execute('int one(){return 1;}\n\nint two(){\n  return nope;}\nprintf("late");')
        self.assertEqual(ran.reply["ename"], "compilation error")
        self.assertIn("nope", ran.reply["evalue"])
        self.assertIn("cell 1:4:10", ran.traceback)
        self.assertRegex(ran.traceback, r"4 \|   return nope;}\n +\| {10}\^")
        self.assertEqual(ran.printed(), "")
        self.assertEqual(self.succeed("int_exp(one())").value, "1")

    def test_a_readers_error_has_its_column_in_characters(self):
        ran = self.execute('`{a}\nf("é😀"]')
        self.assertEqual(ran.reply["ename"], "reader error")
        self.assertIn("cell 1:2:7", ran.traceback)

    def test_an_error_with_no_place_blames_its_part(self):
        for part in ["int x = 1;", "exit(3);"]:
            self.assertIn(f"3 | {part}", self.execute(f"`{{a}}\n\n{part}").traceback)

    def test_a_backtrace_quotes_earlier_cells(self):
        self.succeed("expptr first(expptr e){\n  return car(e);}")
        ran = self.execute("`{fine}\nfirst(`{atom})")
        self.assertEqual(ran.reply["evalue"], "taking car of non-cell")
        self.assertRegex(ran.traceback, r"cell 2:2:1\n.*\n2 \| first\(`{atom}\)")
        self.assertRegex(ran.traceback, r"cell 1:2:1\n.*\n2 \|   return car\(e\);}")

    def test_a_fault_undoes_only_its_own_work(self):
        self.succeed("int n[0] = 1;")
        ran = self.execute("n[0] = 2;\n{n[0] = 3; *(volatile int *)0 = 1;}")
        self.assertIn("segmentation fault", ran.reply["evalue"])
        self.assertIn("as they were before line 2", ran.traceback)
        self.assertEqual(self.succeed("int_exp(n[0])").value, "2")

    def statuses_behind_a_failure(self, **options):
        self.start(UNTIL_RELEASED)
        failing = self.client.execute('berror("no");', **options)
        later = [
            self.client.execute("`{a}"),
            self.client.kernel_info(),
            self.client.execute("`{b}"),
        ]
        self.ask_control("kernel_info_request")
        self.release()
        return [self.reply_to(request)["status"] for request in [failing, *later]]

    def test_an_error_stops_the_cells_that_wait_and_no_others(self):
        self.assertEqual(self.statuses_behind_a_failure(), ["error", "aborted", "ok", "aborted"])
        self.assertEqual(self.succeed("`{c}").reply["execution_count"], 3)

    def test_a_client_can_ask_to_go_on_after_an_error(self):
        statuses = self.statuses_behind_a_failure(stop_on_error=False)
        self.assertEqual(statuses, ["error", "ok", "ok", "ok"])


class Breakpoints(KernelTestCase):
    CODE = '{breakpt("here"); printf("after");}'

    def pause(self):
        request = self.client.execute(self.CODE, allow_stdin=True)
        question = self.next_about(request, self.client.stdin_channel)
        self.assertIn("Continue or abandon?", question["content"]["prompt"])
        return request

    def test_the_user_can_continue_abandon_or_interrupt(self):
        request = self.pause()
        self.client.input("")
        printed = self.finish(request).printed()
        self.assertEqual(printed, "breakpt: here\n  in the cell (cell, line 1)\nafter")

        request = self.pause()
        self.client.input("a")
        self.assertIn("abandoned", self.finish(request).reply["evalue"])

        request = self.pause()
        self.manager.interrupt_kernel()
        self.assertEqual(self.finish(request).reply["evalue"], "interrupted")
        self.assertEqual(self.succeed("`{alive}").value, "alive")

    def test_nothing_waits_for_a_client_that_cannot_answer(self):
        self.assertEqual(self.succeed(self.CODE).printed(), "breakpt: here\nafter")
