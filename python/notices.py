"""Prints the licence and the notices of each crate that is linked into the Python package."""

import json
import subprocess
from pathlib import Path

NOTICES = ("licen", "copying", "copyright", "notice", "unlicense")


def cargo(*arguments: str) -> str:
    """What it prints of the package's build."""
    command = ["cargo", *arguments, "--locked", "--features", "python"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    """A crate that ships no text gets the name of its licence, and its authors."""
    tree = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    for crate in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            print(f"{'=' * 79}\n{crate['name']} {crate['version']}: {crate['license']}")
            print(", ".join(crate["authors"]), end="\n\n")
            for file in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
                if file.is_file() and file.name.lower().startswith(NOTICES) and file.suffix != ".rs":
                    print(file.read_text(errors="replace"))


if __name__ == "__main__":
    main()
