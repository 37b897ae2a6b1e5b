"""Rebuild the stored response surfaces. An interrupted run resumes where it stopped."""

import argparse
from pathlib import Path

from ...nulls.surface import load_surface
from .generate import build_table, write_table
from .recipes import RECIPES


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m urtests.studies.tables", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"default: all of {', '.join(RECIPES)}")
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (default: all)")
    parser.add_argument(
        "--checkpoints",
        type=Path,
        default=Path(".checkpoints/tables"),
        help="simulated cells are kept here; delete a table's cells after changing its kernel",
    )
    arguments = parser.parse_args()
    unknown = [name for name in arguments.names if name not in RECIPES]
    if unknown:
        parser.error(f"no table is named {unknown[0]}; choose from {', '.join(RECIPES)}")
    for name in arguments.names or RECIPES:
        table = build_table(RECIPES[name], arguments.checkpoints, arguments.jobs)
        write_table(table, RECIPES[name].table.path)
        load_surface.cache_clear()
        print(f"{name}: misfit in standard errors {table['misfit']}", flush=True)


if __name__ == "__main__":
    main()
