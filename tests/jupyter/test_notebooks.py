"""Exported notebooks run unchanged, and give what the prompt gives."""

import json
import re
import tempfile
import unittest
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from support import PATIENCE, ROOT, macrolens


def export(file):
    notebook = nbformat.reads(macrolens("jupyter", "export", file, check=True).stdout, 4)
    nbformat.validate(notebook)
    return notebook


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def run_in_jupyter(notebook, folder):
    """The kernel is the one that the notebook itself names."""
    resources = {"metadata": {"path": str(folder)}}
    NotebookClient(notebook, timeout=PATIENCE, resources=resources, allow_errors=True).execute()
    nbformat.validate(notebook)
    return [summary(cell.outputs) for cell in code_cells(notebook)]


def summary(outputs):
    """Whether a cell succeeded, and then its output and value, or else the kind of its error."""
    if outputs and outputs[-1].output_type == "error":
        return (False, outputs[-1].ename)
    return (True, "".join(it.text if "text" in it else it.data["text/plain"] for it in outputs))


def run_at_prompt(notebook, folder):
    lines = "".join(json.dumps({"input": cell.source}) + "\n" for cell in code_cells(notebook))
    printed = macrolens("repl", "--json", input=lines, cwd=folder, check=True).stdout
    answers = map(json.loads, printed.splitlines())
    return [
        (it["ok"], it["text"] if it["ok"] else re.search(r"[a-z][a-z -]* error", it["text"])[0])
        for it in answers
    ]


class Notebooks(unittest.TestCase):
    def compare(self, file):
        notebook = export(file)
        results = run_in_jupyter(notebook, file.parent)
        self.assertNotEqual(results, [])
        self.assertEqual(results, run_at_prompt(notebook, file.parent))
        return results

    def test_the_example_notebook(self):
        results = self.compare(ROOT / "public/examples/notebook.mc")
        self.assertTrue(all(is_ok for is_ok, _ in results))
        self.assertIn((True, "Ginger the cat has 9 lives"), results)

    def test_every_other_metac_file(self):
        files = [ROOT / "public/examples/explorer.mc", *ROOT.glob("tests/inputs/metac/*.mc")]
        self.assertGreater(len(files), 1)
        for file in files:
            with self.subTest(file.name):
                self.compare(file)

    def test_the_manuals_examples(self):
        manual = (ROOT / "docs/jupyter.md").read_text()
        examples = re.findall(r"```c\n(.*?)\n```\n\n```text\n(.*?)\n```", manual, re.DOTALL)
        self.assertEqual(len(examples), manual.count("```c\n"))
        self.assertNotEqual(examples, [])
        cells = [nbformat.v4.new_code_cell(code) for code, _ in examples]
        notebook = nbformat.v4.new_notebook(cells=cells)
        NotebookClient(notebook, kernel_name="metac", timeout=PATIENCE).execute()
        shown = [cell.outputs[0].data["text/plain"] for cell in notebook.cells]
        self.assertEqual(shown, [result for _, result in examples])

    def test_saved_results_are_replaced(self):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "saved.mc")
            file.write_text("int_exp(6 * 9)\n/** 4: 42 **/\n")
            self.assertEqual(self.compare(file), [(True, "54")])
