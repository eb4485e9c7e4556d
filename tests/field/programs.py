"""Small whole programs, and ways to hand them in."""

import io
import tarfile
import zipfile

import contest
from tests.support import write_contest

# Brute force. report() is left to each course's format.
PYTHON = """#!/usr/bin/env python3
import itertools, json, sys
text = open(sys.argv[1]).read() if sys.argv[1:] else sys.stdin.read()
clauses = [set(map(int, line.split())) for line in text.splitlines()[1:]]
count = int(text.split()[2])
models = itertools.product(*((v, -v) for v in range(1, count + 1)))
model = next((m for m in models if all(c & set(m) for c in clauses)), None)
"""
STANDARD = (
    PYTHON
    + """
print("s SATISFIABLE\\nv" if model else "s UNSATISFIABLE", *(model and [*model, 0] or []))
"""
)


def zip_of(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tar_of(files):
    """A member is content, or what to set on its header."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for name, member in files.items():
            info, data = tarfile.TarInfo(name), b"" if isinstance(member, dict) else member.encode()
            for key, value in (member if isinstance(member, dict) else {"size": len(data)}).items():
                setattr(info, key, value)
            archive.addfile(info, io.BytesIO(data))
    return packed.getvalue()


def hand_in(folder, entries, course=None, **settings):
    """`entries` are by their path within entrants/."""
    write_contest(folder, {}, sections={"submissions": course or {}}, **settings)
    for name, content in entries.items():
        path = folder / "entrants" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return contest.Contest(folder)


def one_formula(folder, text="(1,2)(-1)"):
    folder.mkdir(exist_ok=True)
    (folder / "one.txt").write_text(text)
    return {"g": {"files": "one.txt"}}
