"""Files and links that people have kept must read the same for ever, so the fixtures are never written again."""

from fractions import Fraction

import pytest

from socialfair_core import Instance, check, load
from socialfair_core.formats import Source, decode_link, read_allocation, write_instance, write_result
from tests.core.formats.samples import FIXTURES, everything_in, unzipped

TITLE, AGENTS, GOODS = "Parks & ponds", ("Zoë", "=1+1"), ("007", "שמש", "Total")
VALUATIONS = ((3, Fraction(1, 3), 123456789012345678901234567890), (Fraction(617, 500), 0, 2))
IMPACTS = ((1, Fraction(1, 2), 0), (4, Fraction(2, 7), 5))
CONTENTS = (TITLE, AGENTS, GOODS, VALUATIONS, IMPACTS, False)
BUNDLES = ((2,), (0, 1))

each_form = pytest.mark.parametrize("form", ["json", "csv", "xlsx"])


@each_form
@pytest.mark.parametrize("name", ["instance", "result"])
def test_format_1_holds_the_instance(name, form):
    assert everything_in(load(FIXTURES / f"format-1-{name}.{form}")) == CONTENTS


@each_form
def test_format_1_holds_the_allocation(form):
    path = FIXTURES / f"format-1-result.{form}"
    assert read_allocation(Source.from_path(path), load(path)) == BUNDLES


@each_form
def test_the_writers_still_write_format_1(form):
    instance = Instance(VALUATIONS, IMPACTS, AGENTS, GOODS, title=TITLE)
    verdicts = {"ef1": check(instance, BUNDLES, "ef1")}
    written = {
        "instance": write_instance(instance, form),
        "result": write_result(
            instance, BUNDLES, form, method="By hand", verdicts=verdicts if form == "json" else None
        ),
    }
    content = unzipped if form == "xlsx" else bytes
    for name, data in written.items():
        assert content(data) == content((FIXTURES / f"format-1-{name}.{form}").read_bytes())


def test_a_version_1_link_holds_the_instance():
    assert everything_in(decode_link((FIXTURES / "link-1.txt").read_text())) == CONTENTS
