"""Write measured tables and figures into the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"

#: Arguments that make a study seeded, parallel and resumable.
STUDY = {"rng": 0, "n_jobs": -1, "checkpoint": ROOT / ".checkpoints" / "studies"}


def markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def write_block(page, name, text):
    """Replace what stands between ``<!-- name -->`` and ``<!-- end -->``."""
    path = DOCS / page
    pattern = re.compile(rf"(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    content, count = pattern.subn(lambda m: f"{m[1]}\n{text}\n\n{m[2]}", path.read_text("utf-8"))
    if count != 1:
        raise LookupError(f"{page} has no block named {name!r}")
    path.write_text(content, "utf-8")
    print(f"\n{name}\n{text}", flush=True)


def save_figure(figure, name):
    (DOCS / "figures").mkdir(exist_ok=True)
    figure.savefig(DOCS / "figures" / f"{name}.png", dpi=90, metadata={"Software": None})
