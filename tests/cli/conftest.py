import json
from typing import NamedTuple

import pytest

from socialfair_ui.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def socialfair(capsys):
    """Run the command in this process."""

    def run(*arguments):
        return Run(main(list(map(str, arguments))), *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Write text, bytes or JSON to a file and return its path."""

    def write_file(name, content):
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write_file


@pytest.fixture
def pair(write):
    """Two agents with identical values. The optimum, 31/3, gives Ann everything."""
    names = {"agents": ["Ann", "Bob, Jr."], "goods": ["x", "y", "z", "w"]}
    return write("pair.json", names | {"valuations": [[4, 3, 2, 2]] * 2, "impacts": [[4, 3, 2, "4/3"], [1, 0, 1, 1]]})
