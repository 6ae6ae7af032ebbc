"""What pip installs works away from the checkout. The wheel takes this build's library, and compiles none."""
import importlib.util
import os
import re
import sys
import unittest
from pathlib import Path

import dynmesh
from support import ROOT, PythonTest


def environment_without(*names):
    return {name: value for name, value in os.environ.items() if name not in names}


@unittest.skipUnless(importlib.util.find_spec("pip"), "needs python3-pip")
class Install(PythonTest):
    def test_the_examples_of_the_manual_run(self):
        self.run_program(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        python = Path("venv/bin/python").absolute()
        self.run_program(python, "-m", "pip", "install", "--no-index", "--no-cache-dir", ROOT,
                         env=environment_without("PYTHONPATH"))
        examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
        Path("manual.py").write_text("".join(examples) + "print(dynmesh.__file__, dynmesh.__version__)\n")
        elsewhere = environment_without("PYTHONPATH", "DYNMESH_LIBRARY")
        path, version = self.run_program(python, "manual.py", env=elsewhere).split()[-2:]
        self.assertIn(Path("venv").resolve(), Path(path).resolve().parents)
        self.assertEqual(self.command("--version").split()[:2], ["dynmesh", version])
        self.assertTrue(Path(path).with_name("py.typed").exists())


class Declarations(unittest.TestCase):
    def test_they_match_the_header(self):
        header = (ROOT / "include/dynmesh/dynmesh.h").read_text()
        letters = {"double": "d", "size_t": "z", "uint32_t": "u", "dynmesh_warning_handler": "p"}
        for name, signature in dynmesh._library.SIGNATURES.items():
            parameters = re.findall(rf"^\w+ dynmesh_{name}\((.*?)\);", header, re.S | re.M)[0].split(",")
            found = ["t" if "char*" in text else "p" if re.search(r"[*[]", text)
                     else letters.get(text.split()[0], "i") for text in parameters]
            self.assertEqual("".join(found), signature, name)
        for name, number in {**dynmesh._settings.NUMBER_OPTIONS, **dynmesh._settings.TEXT_OPTIONS}.items():
            self.assertIn(f"DYNMESH_OPTION_{name.replace('fps', 'frame_rate').upper()} = {number}", header)
