import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ON_WINDOWS = sys.platform == "win32"
