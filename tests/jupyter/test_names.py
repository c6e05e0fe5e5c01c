"""Completion and inspection."""

from support import KernelTestCase


class Names(KernelTestCase):
    def complete(self, code, cursor=None):
        return self.reply_to(self.client.complete(code, cursor))

    def matches(self, code):
        return self.complete(code)["matches"]

    def describe(self, code, cursor=None):
        reply = self.reply_to(self.client.inspect(code, cursor))
        self.assertEqual(reply["found"], bool(reply["data"]))
        return reply["data"].get("text/plain")

    def test_what_earlier_cells_defined_is_offered(self):
        self.succeed(
            "int my_array[3];\n"
            "int my_procedure(int n){return n;}\n"
            "typedef struct{int my_field;} my_type;\n"
            "typedef int (*my_pointer)(int);\n"
            "umacro{my_macro($name)}{return `{int $name(){return 1;}};}\n"
            "my_macro(my_generated)"
        )
        self.assertEqual(self.execute("int my_failure(){return nope;}").reply["status"], "error")
        self.assertEqual(
            self.matches("f(my_"),
            ["my_array", "my_generated", "my_macro", "my_pointer", "my_procedure", "my_type"],
        )

    def test_metacs_own_words_are_offered_and_its_internals_are_not(self):
        self.assertEqual(self.matches("uc"), ["ucase"])
        self.assertEqual(self.matches("expp"), ["expptr"])
        self.assertEqual(self.matches("undo_"), ["undo_alloc", "undo_set"])
        self.assertEqual(self.matches("whi"), ["while"])
        self.succeed("umacro{m()}{return `{1};}")
        self.assertEqual(self.matches("_"), [])

    def test_the_cells_own_names_are_offered(self):
        self.assertEqual(self.matches("int f(int width){return wid"), ["width"])
        self.assertEqual(self.matches("%%cpp\n#define TWICE(x) x x\nTW"), ["TWICE"])

    def test_magics_are_offered_only_at_the_start(self):
        reply = self.complete("%%")
        self.assertEqual(reply["matches"], ["%%c", "%%cpp", "%%macrolop", "%%metac", "%%syntax"])
        self.assertEqual((reply["cursor_start"], reply["cursor_end"]), (0, 2))
        self.assertEqual(self.matches("7 %syn"), [])

    def test_positions_count_code_points(self):
        before = "/* é😀 */ gens"
        reply = self.complete(before + '("x")', len(before))
        self.assertEqual(reply["matches"], ["gensym"])
        self.assertEqual((reply["cursor_start"], reply["cursor_end"]), (9, 13))
        self.assertEqual(self.complete("gens", 99)["cursor_end"], 4)

    def test_inspection_gives_the_declaration(self):
        self.succeed("int area(int width, int height){return width * height;}")
        declaration = "int area(int width, int height);"
        self.assertEqual(self.describe("/*😀*/ area", 7), declaration)
        self.assertEqual(self.describe("area(abs(1), "), declaration)
        self.assertEqual(self.describe("car"), "expptr car(expptr pair);")
        self.assertIsNone(self.describe("unheard_of"))
        self.assertEqual(
            self.succeed("area?").reply["payload"][0]["data"]["text/plain"], declaration
        )
        self.assertIn("unheard_of", self.execute("unheard_of?").traceback)
