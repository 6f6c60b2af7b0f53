"""Write each forgery, the honest certificates behind them, and index.json with the verdicts."""

import argparse
import json
from pathlib import Path

from .builder import pack
from .catalogue import FORGERIES
from .honest import HONEST


def write(folder):
    folder.mkdir(parents=True, exist_ok=True)
    index = {}
    for name, build in HONEST.items():
        file = f"honest_{name}.msgpack"
        (folder / file).write_bytes(pack(build()))
        index[file] = {"verdict": "verified"}
    for name, forgery in FORGERIES.items():
        file = f"{name}.msgpack"
        (folder / file).write_bytes(forgery.data())
        verdict = "rejected" if forgery.rule else "unreadable"
        index[file] = {"verdict": verdict, "rule": forgery.rule, "reason": forgery.reason}
    (folder / "index.json").write_text(json.dumps(index, indent=1) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.forgeries", description=__doc__)
    parser.add_argument("folder", type=Path)
    try:
        write(parser.parse_args().folder)
    except OSError as error:
        parser.error(str(error))
