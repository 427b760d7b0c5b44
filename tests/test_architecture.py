import ast
from pathlib import Path

import spacy_orgtrans

PACKAGE = Path(spacy_orgtrans.__file__).parent
# Each may import only from itself and from those before it.
ROOMS = [
    "errors",
    "records",
    "checks",
    "modeldir",
    "text",
    "structure",
    "lexicon",
    "query",
    "sources",
    "mining",
    "translator",
    "mentions",
    "components",
    "files",
    "parallel",
    "ray",
    "training",
    "cli",
    "__main__",
]


def imported_rooms(path):
    package = ["spacy_orgtrans", *path.relative_to(PACKAGE).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            modules = [[*base, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names]
        elif isinstance(node, ast.Import):
            modules = [alias.name.split(".") for alias in node.names]
        else:
            continue
        yield from (parts[1] for parts in modules if parts[0] == "spacy_orgtrans" and parts[1:] and parts[1] in ROOMS)


def test_imports_run_one_way():
    backwards = []
    for path in PACKAGE.rglob("*.py"):
        room = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if room != "__init__":
            backwards += [
                (path.name, room, other) for other in imported_rooms(path) if ROOMS.index(other) > ROOMS.index(room)
            ]
    assert backwards == []
