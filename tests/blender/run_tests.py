"""Run in Blender: installs the add-on as a user would, and runs the tests beside this file.

    blender -b --python-exit-code 1 -P run_tests.py -- ADDON.zip [PATTERN]

It saves Blender's preferences, so $BLENDER_USER_CONFIG and $BLENDER_USER_SCRIPTS must name scratch folders.
"""
import os
import sys
import unittest

import bpy

archive, *patterns = sys.argv[sys.argv.index("--") + 1:]
if not (os.environ.get("BLENDER_USER_CONFIG") and os.environ.get("BLENDER_USER_SCRIPTS")):
    raise RuntimeError(__doc__)
bpy.ops.preferences.addon_install(filepath=archive)
bpy.ops.preferences.addon_enable(module="io_dynmesh")
bpy.ops.wm.save_userpref()

sys.dont_write_bytecode = True
loader = unittest.TestLoader()
loader.testNamePatterns = [f"*{pattern}*" for pattern in patterns] or None
result = unittest.TextTestRunner(verbosity=2).run(loader.discover(os.path.dirname(__file__), "*_test.py"))
if not result.wasSuccessful() or result.testsRun == 0:
    raise RuntimeError("the add-on's tests failed")
