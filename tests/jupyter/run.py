"""Runs the tests in this folder, or the named ones. `scripts/jupyter.sh test` starts it."""

import sys
import unittest
from pathlib import Path

loader = unittest.defaultTestLoader
names = sys.argv[1:]
tests = loader.loadTestsFromNames(names) if names else loader.discover(str(Path(__file__).parent))
result = unittest.TextTestRunner(verbosity=2).run(tests)
# jupyter-kernel-test skips whatever it has no sample for, which would look like success.
if result.skipped or result.testsRun == 0:
    sys.exit("Every test must run, and none may be skipped.")
sys.exit(0 if result.wasSuccessful() else 1)
