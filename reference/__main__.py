"""Regenerate the API reference and the keys of a job file: `python -m reference [--docs DIR]`."""

from __future__ import annotations

import argparse
from pathlib import Path

from reference import api, job_keys

NOTE = "This page is generated from the code by `python -m reference`. Do not edit it by hand."


def main() -> None:
    """Write every page, and remove those of docs/api that no longer exist."""
    parser = argparse.ArgumentParser(prog="python -m reference", description="Regenerate the reference pages.")
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[1] / "docs", help="the folder to write in")
    docs = parser.parse_args().docs
    pages = {docs / name: blocks for name, blocks in (api.pages() | job_keys.pages()).items()}
    for stale in set(docs.glob("api/*.md")) - pages.keys():
        stale.unlink()
    for path, blocks in pages.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        text = "\n\n".join(block.strip("\n") for block in (*blocks, "---", NOTE) if block)
        path.write_text(f"{text}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
