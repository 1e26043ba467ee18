"""What the Steps page shows at each frame is true, and a question does not hold its answer."""

from fractions import Fraction
from xml.etree import ElementTree

import pytest

from socialfair_core import RULES, GoodGiven, Instance, Limit, generate, replay, solve
from socialfair_ui.examples import EXAMPLES, OPENING_EXAMPLE, example_for
from socialfair_ui.steps.playback import Frame, Playback
from socialfair_ui.steps.stage.pieces import figure, tags, window
from socialfair_ui.steps.stage.scene import IDEAS, scene
from tests import oracle
from tests.core.rules.samples import fitted, samples_with_burdens, samples_with_terms
from tests.samples import EXTREMES

QUICK_RULES = [rule.id for rule in RULES.values() if not rule.slow]


def playback_of(instance, rule):
    return Playback(instance, RULES[rule], solve(instance, rule))


def drawn(playback, number, asking=False):
    parts = scene(Frame(playback, number, asking))
    return ElementTree.fromstring(
        "<div>" + "".join(f'<div id="{n}">{html}</div>' for n, html in parts.items()) + "</div>"
    )


def having(stage, css):
    return [element for element in stage.iter() if css in element.get("class", "").split()]


def text_of(element):
    return "".join(element.itertext())


def cells(stage, table, css):
    """The (agent, good) of the cells with this class, in a table that is shown whole."""
    rows = having(stage, table)[0][1:]
    return {
        (agent, good)
        for agent, row in enumerate(rows)
        for good, cell in enumerate(row[1:])
        if css in (classes := cell.get("class", "").split()) and "sum" not in classes
    }


def test_every_rule_has_a_drawing_of_its_own_idea():
    assert set(IDEAS) == set(RULES)


SHOWN_WHOLE = {"block-ef1": "case-2", "ef2": "case-2", "max-impact": "programmes"}


@pytest.mark.parametrize(
    ("rule", "example"),
    [(rule, SHOWN_WHOLE.get(rule, example_for(rule).id)) for rule in RULES]
    + [(rule, "burdens") for rule in ("max-impact", "envy-cycle", "aware-picking")],
)
def test_every_frame_of_an_example_tells_the_truth(rule, example):
    instance = EXAMPLES[example].instance.without_terms()
    playback, v, agents = playback_of(instance, rule), instance.valuations, range(instance.n)
    for number, step in enumerate(playback.steps, start=1):
        stage, bundles = drawn(playback, number), replay(instance.n, playback.steps[:number])
        worth = {f"{i}-{j}": oracle.worth(v[i], bundles[j]) for i in agents for j in agents}
        sums = having(having(stage, "values")[0], "sum")
        assert {cell.get("data-pair"): int(list(cell.itertext())[-1]) for cell in sums} == worth
        envy = {pair for pair in worth if worth[pair] > worth[f"{pair[0]}-{pair[0]}"]}
        assert {arrow.get("data-pair") for arrow in stage.iter("g")} == envy
        seated = [
            sorted(int(piece.get("data-good")) for piece in having(seat, "piece")) for seat in having(stage, "seat")
        ]
        assert seated == list(map(list, bundles))
        assert cells(stage, "values", "given") == {(i, good) for i in agents for goods in bundles for good in goods}
        assert bool(having(stage, "impacts")) != RULES[rule].ignores_impact
        (line,) = stage.findall(".//li[@aria-current]")
        assert line.text in {line.text.strip() for line in RULES[rule].pseudocode if line.records(step)}
        if isinstance(step, GoodGiven):
            tables = ["values"] if RULES[rule].ignores_impact else ["values", "impacts"]
            assert set().union(*(cells(stage, table, "chosen") for table in tables)) == {(step.agent, step.good)}


def test_a_question_lights_the_choices_and_hides_the_pick():
    playback = playback_of(Instance([[1, 9, 5, 3], [2, 8, 4, 7]], ineligible=[(0, 1)]), "round-robin")
    question, answer = drawn(playback, 1, asking=True), drawn(playback, 2)
    assert text_of(question[0]) == "It is Agent 2's turn. Which good does it pick?"
    assert cells(question, "values", "lit") == {(1, 2), (1, 3)} and not having(question, "chosen")
    assert [piece.get("data-good") for piece in question.findall(".//*[@data-good]")] == ["1"]
    assert (cells(answer, "values", "lit"), cells(answer, "values", "chosen")) == ({(1, 2)}, {(1, 3)})


@pytest.mark.parametrize(
    ("rule", "number", "terms"),
    [("round-robin", 0, {}), ("round-robin", 0, {"entitlements": [1, 2]}), ("ef1", 0, {})],
)
def test_a_question_differs_from_the_frame_before_only_in_what_is_lit(rule, number, terms):
    playback = playback_of(Instance([[1, 9, 5], [2, 8, 4]], **terms), rule)
    before, question = drawn(playback, number), drawn(playback, number, asking=True)
    assert [text_of(part) for part in before[1:]] == [text_of(part) for part in question[1:]]
    assert bool(having(question, "lit")) != bool(terms)  # Under entitlements, whose turn it is must not show.


def test_a_question_about_a_cycle_does_not_mark_it():
    playback = playback_of(OPENING_EXAMPLE.instance, "envy-cycle")
    number = playback.cycles[0]
    widths = [
        {path.get("stroke-width") for path in drawn(playback, *at).iter("path")}
        for at in [(number,), (number - 1, True)]
    ]
    assert "6" in widths[0] - widths[1]


@pytest.mark.parametrize("rule", RULES)
def test_only_socially_aware_rules_dash_the_envy_that_impact_excuses(rule):
    playback = playback_of(Instance([[1], [1]], [[2], [1]]), rule)
    (arrow,) = drawn(playback, len(playback.steps)).iter("path")
    assert (arrow.get("stroke-dasharray") != "none") == (rule in ("sef1", "aware-picking"))


def test_harm_excuses_nothing_under_a_rule_that_ignores_impact():
    (arrow,) = drawn(playback_of(Instance([[1], [1]], [[2], [-1]]), "round-robin"), 1).iter("path")
    assert arrow.get("stroke-dasharray") == "none"


@pytest.mark.parametrize("rule", QUICK_RULES)
def test_awkward_instances_are_drawn_and_names_stay_text(rule):
    plain = [
        fitted(instance, RULES[rule]) if RULES[rule].obstacle(instance) else instance
        for instance in EXTREMES.values()
        if not instance.extensions
    ]
    for instance in plain + [
        found for found in samples_with_terms()[:8] + samples_with_burdens()[:8] if not RULES[rule].obstacle(found)
    ]:
        playback = playback_of(instance, rule)
        last = len(playback.steps)
        for number in {0, last // 2, last}:
            for asking in {False, playback.can_ask_at(number)}:
                stage = drawn(playback, number, asking)
                assert text_of(stage[0]).endswith((".", "?")) and not stage.findall(".//img")


@pytest.mark.parametrize("rule", QUICK_RULES)
def test_a_window_onto_a_large_table_keeps_its_size_and_holds_the_deciding_cell(rule):
    playback, sizes = playback_of(fitted(generate("skewed", 14, 90), RULES[rule]), rule), set()
    for number in range(1, len(playback.steps) + 1, 37):
        stage = drawn(playback, number)
        sizes.add(tuple(len(row) for row in stage.iter("tr")))
        assert " of 90 goods" in text_of(having(stage, "corner")[0])
        assert having(stage, "chosen") or not isinstance(playback.steps[number - 1], GoodGiven)
    assert len(sizes) == 1


def test_a_window_takes_the_wanted_and_fills_up_from_their_page():
    assert (window(3, 5, [2]), window(20, 4, [9, 1]), window(10, 4, [9])) == ([0, 1, 2], [1, 8, 9, 10], [6, 7, 8, 9])


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (("Good 9", "Good 10"), ("G9", "G10")),
        (("Solar", "Wind"), ("Sol", "Win")),
        (("Solar a", "Solar b"), ("#1", "#2")),
    ],
)
def test_short_forms_tell_goods_apart(names, short):
    assert tags(names) == short


def test_a_figure_is_exact_or_says_that_it_is_not():
    numbers = [Fraction(1, 3), 1_250_000, 10**12, 10**12 + 1, Fraction(8_333_333, 10**7)]
    assert list(map(figure, numbers)) == ["1/3", "1250000", "1e12", "≈1e12", "≈0.833"]


def test_a_sentence_that_cuts_a_list_short_opens_to_the_whole_list():
    instance = Instance([[1] * 9] * 9, [[1] * 9] + [[0] * 9] * 8)
    playback = playback_of(instance, "block-ef1")
    number = next(number for number in range(len(playback.steps)) if Frame(playback, number).block)
    sentence, in_full = drawn(playback, number).find("div[@id='narration']")
    assert "and 4 more" in text_of(sentence)
    assert all(name in text_of(in_full) for name in instance.agents + instance.goods)
    assert not having(drawn(playback, number + 1), "in-full")


def test_eight_agents_have_their_rows_and_names_that_begin_alike_show_their_ends():
    subjects = ["Medicine", "Music", "Law", "Art", "Physics", "History", "Biology", "Drama"]
    instance = Instance([[1] * 9] * 8, agents=[f"Department of {subject}" for subject in subjects])
    stage = drawn(playback_of(instance, "ef2"), 3)
    assert [text_of(row[0]) for row in having(stage, "impacts")[0][1:]] == [f"…{subject}" for subject in subjects]


@pytest.mark.parametrize(("rule", "rows"), [("round-robin", [12]), ("ef2", [12, 4]), ("sef1", [4, 12])])
def test_twelve_agents_have_their_rows_in_the_numbers_that_the_rule_goes_by(rule, rows):
    stage = drawn(playback_of(generate("uniform", 12, 14), rule), 3)
    assert [len(section) - 1 for section in stage.iter("tbody")] == rows
    assert ("for 4 of 12 agents" in text_of(stage)) == (4 in rows)


@pytest.mark.parametrize(("n", "shown", "note"), [(6, 6, "of bundles"), (8, 5, "of bundles (5 of 8)")])
def test_six_agents_have_all_their_bundles_in_view_and_more_are_counted(n, shown, note):
    stage = drawn(playback_of(Instance([[1] * 9] * n), "round-robin"), 3)
    assert len(having(having(stage, "values")[0][1], "sum")) == shown
    assert text_of(having(stage, "sums")[0]) == note


@pytest.mark.parametrize(
    ("rule", "n", "title"),
    [
        ("sef1", 6, "Who was sa-envied"),
        ("sef1", 9, "Who was sa-envied: 5 of 9 agents"),
        ("max-impact", 8, "The optimum grows"),
        ("max-impact", 9, "The optimum grows: 7 of 9 agents"),
        ("epistemic-ef1", 6, "Each agent's own ranking: 4 of 6 agents"),
    ],
)
def test_a_drawing_says_when_it_leaves_agents_out(rule, n, title):
    stage = drawn(playback_of(generate("uniform", n, 12), rule), 2)
    assert title in [text_of(caption[0]) for caption in having(stage, "caption")]


@pytest.mark.parametrize("rule", ["round-robin", "group-round-robin", "max-impact"])
def test_under_limits_every_frame_is_drawn_and_only_what_fits_is_lit(rule):
    instance = Instance([[9, 8, 1, 2, 3], [1, 2, 9, 8, 3]], limits=[Limit(most=1, goods=[0, 1])])
    playback = playback_of(instance, rule)
    assert all(text_of(drawn(playback, number)[0]).endswith(".") for number in range(len(playback.steps) + 1))
    if rule == "round-robin":
        assert cells(drawn(playback, 2, asking=True), "values", "lit") == {(0, 3), (0, 4)}
