import gc
import os
import sys

# Compiling our modules costs more than a small simulation. So a checkout keeps their bytecode, as
# it keeps its build, even where PYTHONDONTWRITEBYTECODE is set, as in many containers.
if os.path.exists(os.path.join(os.path.dirname(__file__), "..", "..", "CMakeLists.txt")):
    sys.dont_write_bytecode = False
# Imports and plans make many objects that stay, and few cycles.
gc.set_threshold(10_000)

from .commands.cli import main  # noqa: E402

status = main(sys.argv[1:])
# This saves the search for cycles at the exit.
gc.freeze()
sys.exit(status)
