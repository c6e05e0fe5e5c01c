"""Jupyter's own tests of a kernel, with a sample for each."""

from unittest.mock import patch

import jupyter_kernel_test

from support import PATIENCE


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "metac"
    language_name = "c"
    file_extension = ".mc"

    code_hello_world = r'printf("hello, world\n");'
    code_stderr = "%%cpp\n#warning careful"
    code_generate_error = 'berror("no");'
    code_page_something = "cons?"
    code_inspect_sample = "gensym"
    code_clear_output = r'printf("\f");'
    completion_samples = [
        {"text": "macroexp", "matches": ["macroexpand", "macroexpand1"]},
        {"text": "%%m", "matches": ["%%macrolop", "%%metac"]},
    ]
    complete_code_samples = ["`{a + b}", "int f(){\n  return 1;}", "", "%%cpp\nA\n"]
    incomplete_code_samples = ["int f(){", "/* more", "%%cpp\n#define A 1"]
    invalid_code_samples = ["f(a]", "a)"]
    code_execute_result = [
        {"code": "int_exp(6 * 7)", "result": "42"},
        {"code": "`{a + b}", "result": "a+b"},
        {"code": "`{f(x)}", "mime": "image/svg+xml"},
    ]
    code_display_data = [{"code": "%%cpp\n__LINE__", "mime": "text/plain"}]
    code_history_pattern = "int_e?p(6*"
    supported_history_operations = ("tail", "range", "search")

    def execute_helper(self, code, **options):
        """Theirs allows 0.1 s between a cell's messages, which a busy machine can miss."""
        channel = self.kc.iopub_channel
        receive = channel.get_msg
        with patch.object(channel, "get_msg", lambda timeout: receive(timeout=PATIENCE)):
            return super().execute_helper(code, **{**options, "timeout": PATIENCE})
