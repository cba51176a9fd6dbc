# Lets the tests here import the kit, even under pytest's --import-mode=importlib.
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent))
