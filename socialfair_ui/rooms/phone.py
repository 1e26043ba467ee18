"""The participant's pages: plain HTML forms, which need no script."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction

from markupsafe import Markup, escape

from socialfair_core.model.constraints import describe_all
from socialfair_ui.markup.blocks import folded, heading, joined, muted, notice, paragraph
from socialfair_ui.markup.bundles import bundles_table
from socialfair_ui.paths import asset_text
from socialfair_ui.rooms.activities import FAIR, OWN_SEATS, POINTS, Activity, Contest, FormField, Quiz, ValueSurvey
from socialfair_ui.rooms.store import OPEN, REVEALED, Room, Round, Submission
from socialfair_ui.rooms.tallies import describe_solution, quiz_tally, solution_of
from socialfair_ui.words.glossary import meaning_of
from socialfair_ui.words.phrases import agent_name, amount, good_list, listing, notion_label

NEW_SEAT = "new"
LONGEST_NAME = 60

_MOST_RADIO_BUTTONS = 8
_TO_THE_PRESENT = Markup('<a href="{}">Go to the present round</a>')
_DOCUMENT = Markup(
    '<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title} · SocialFair</title>'
    '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
    '<style>{style}</style></head><body class="sf"><main data-news="{news}" data-stamp="{stamp}"><h1>{title}</h1>'
    '<div id="news" role="status"></div>{body}</main><script>{script}</script></body></html>'
)


@dataclass(frozen=True)
class Visit:
    """One participant at one round. `own` has their answers by round, and `seat` is that of their private link."""

    room: Room
    round: Round
    activity: Activity
    own: Mapping[int, Submission]
    seat: str | None
    path: str

    @property
    def submission(self) -> Submission | None:
        return self.own.get(self.round.id)

    @property
    def lacks_private_link(self) -> bool:
        return bool(self.activity.private_seats) and self.seat is None


def document(title: str, *parts: object, news: str = "", stamp: str = "") -> str:
    """With `news`, its script asks there whether the room has moved on from `stamp`."""
    style, script = Markup(asset_text("content.css") + asset_text("join.css")), Markup(asset_text("join.js"))
    return _DOCUMENT.format(title=title, style=style, script=script, body=joined(parts), news=news, stamp=stamp)


def title_of(activity: Activity) -> str:
    if isinstance(activity, ValueSurvey):
        return activity.instance.title or "What is each worth to you?"
    return activity.setup.get("question", activity.title)


def round_page(visit: Visit, kinds: Mapping[int, str]) -> Markup:
    """`kinds` are those of the room's rounds."""
    earlier = f"?round={visit.round.id}" * (visit.round.id != max(kinds, default=None))
    links = [Markup('<a href="{}{}">Look for news from the host</a>').format(visit.path, earlier)]
    if earlier:
        links.append(_TO_THE_PRESENT.format(visit.path))
    for number, (round, kind) in enumerate(kinds.items(), start=1):
        if round in visit.own and round != visit.round.id and kind != Quiz.kind:
            links.append(Markup('<a href="?round={}">Your result in round {}</a>').format(round, number))
    return _worded(visit, *_content(visit), *map(paragraph, links))


def refused_page(visit: Visit, message: str, typed: Mapping[str, str]) -> Markup:
    back = _TO_THE_PRESENT.format(visit.path)
    return _worded(visit, notice("error", message, back if visit.round.state != OPEN else ""), _form(visit, typed))


def failure_page(message: str, typed: Mapping[str, str]) -> Markup:
    """For when the round cannot be read. What was sent is kept, and can be sent again."""
    if not typed:
        return notice("error", message)
    hidden = (Markup('<input type="hidden" name="{}" value="{}">').format(*pair) for pair in typed.items())
    entered = ", ".join(text or "–" for name, text in typed.items() if name not in ("round", "seat"))
    again = Markup('<form method="post">{}<button>Send it again</button></form>').format(joined(hidden))
    return notice("error", message) + paragraph(f"You entered: {entered}") + again


def _worded(visit: Visit, *parts: Markup) -> Markup:
    seats = (submission.seat for submission in visit.own.values())
    return Markup(visit.activity.wording(*seats).html(joined(parts)))


def _content(visit: Visit) -> Iterator[Markup]:
    activity, round, submission = visit.activity, visit.round, visit.submission
    if visit.lacks_private_link:
        yield notice("note", "In this round each seat has a private link. Ask the host for yours.")
    elif not activity.fields:
        yield paragraph("You are in. The host's next question will appear here.")
    elif round.state == REVEALED:
        yield from _revealed(visit)
    elif round.state != OPEN:
        saved = "Your answer is saved. The result will appear here." if submission else "It takes no more answers."
        yield notice("note", f"The host has closed this round. {saved}")
        yield _own_answer(visit)
    else:
        if submission:
            yield notice("success", "Your answer is saved. You can change it until the host closes this round.")
            yield _judgement(visit)
        yield _form(visit, _as_typed(visit))


def _revealed(visit: Visit) -> Iterator[Markup]:
    activity, submission = visit.activity, visit.submission
    if isinstance(activity, Quiz):
        yield paragraph(activity.setup["explanation"]) + quiz_tally(activity, visit.round)
    elif isinstance(activity, Contest) and (best := solution_of(visit.round)):
        yield paragraph(describe_solution(activity, best), "strong") + _judgement(visit)
        if best.bundles:
            yield heading("The solver's allocation") + bundles_table(activity.instance, best.bundles, brief=True)
    else:
        pages, seat = json.loads(visit.round.result or ""), submission.seat if submission else visit.seat
        yield Markup(pages[seat]) if seat in pages else notice("note", "This round is over, and you had no seat in it.")
    yield _own_answer(visit)


def _judgement(visit: Visit) -> Markup:
    if not isinstance(visit.activity, Contest) or visit.submission is None:
        return Markup()
    judged = visit.submission.judgement
    impact = amount(Fraction(judged["impact"]), visit.activity.view.unit)
    sentence = f"Your attempt is {judged['verdict']}, with an impact of {impact}."
    return notice("note" if judged["verdict"] == FAIR else "warning", sentence, judged["reason"])


def _own_answer(visit: Visit) -> Markup:
    if visit.submission is None:
        return Markup()
    pairs = zip(visit.activity.fields, visit.submission.numbers, strict=True)
    lines = [paragraph(f"{field.label}: {field.options[n] if field.options else n}") for field, n in pairs]
    return folded("Your answer", *lines, opened=len(lines) <= 2)


def _as_typed(visit: Visit) -> dict[str, str]:
    """The saved answer as the form would send it. A name is kept from round to round."""
    typed = {"name": next((each.name for each in reversed(list(visit.own.values())) if each.name), "")}
    if (submission := visit.submission) is not None:
        typed |= {f"f{index}": str(number) for index, number in enumerate(submission.numbers)}
        if isinstance(visit.activity, ValueSurvey):
            agents = visit.activity.instance.agents
            typed["seat"] = str(agents.index(submission.seat)) if submission.seat in agents else NEW_SEAT
    return typed


def _form(visit: Visit, typed: Mapping[str, str]) -> Markup:
    activity, parts = visit.activity, []
    if activity.asks_name:
        name = Markup(
            '<label>Your name <input name="name" value="{}" maxlength="{}" autocomplete="name" required></label>'
        )
        parts.append(name.format(typed.get("name", ""), LONGEST_NAME))
    if isinstance(activity, ValueSurvey):
        parts += _points(visit, activity, typed)
    else:
        parts += _task(activity) if isinstance(activity, Contest) else []
        parts += [_choice(f"f{index}", field, typed) for index, field in enumerate(activity.fields)]
    kept = f"The room and its answers expire on {datetime.fromtimestamp(visit.room.expires, UTC):%d %B %Y}."
    form = Markup('<form method="post"><input type="hidden" name="round" value="{}">{}{}<button>Send</button></form>')
    return form.format(visit.round.id, joined(parts), muted(f"{activity.audience} {kept}"))


def _points(visit: Visit, survey: ValueSurvey, typed: Mapping[str, str]) -> Iterator[Markup]:
    if survey.asks_name:
        seats = {str(index): agent for index, agent in enumerate(survey.instance.agents)}
        seats |= {NEW_SEAT: "A new seat, under my name"} if survey.seating == OWN_SEATS else {}
        yield _menu("seat", "Your seat", seats.items(), typed)
    else:
        yield paragraph(f"You answer for {visit.seat}.", "strong")
    yield heading(f"Spread {POINTS} points")
    minus = " Give minus points to a burden: −20 uses up 20 points." * survey.setup["minus"]
    yield paragraph(f"Give more to what is worth more to you.{minus}")
    # The number pad of an iPhone has no minus sign.
    keys = "" if survey.setup["minus"] else Markup(' min="0" inputmode="numeric"')
    line = Markup('<label class="points"><bdi>{}</bdi><input type="number" name="f{}" value="{}"{}></label>')
    for index, field in enumerate(survey.fields):
        yield line.format(field.label, index, typed.get(f"f{index}", ""), keys)
    yield Markup('<p id="left" role="status" data-points="{}"></p>').format(POINTS)


def _task(contest: Contest) -> Iterator[Markup]:
    instance, question = contest.instance, contest.question
    yield paragraph("Who should get what? Reach the highest total impact that is still fair.", "strong")
    label = notion_label(question.notion, question.k, question.alpha)
    yield paragraph(f"{label}: {meaning_of(instance, question.notion, question.k)}")
    constraints = *question.constraints, *instance.terms.constraints
    terms = [f"{sentence}." for sentence in describe_all(instance, constraints)]
    if instance.optional:
        goods = good_list(instance, instance.optional) if instance.terms.required else "any good"
        terms.append(f"You may give {goods} to nobody.")
    if contest.placed.count < len(contest.placed.goods):
        terms.append(f"{contest.placed.describe(instance)}.")
    entitlements = instance.entitlements if instance.terms.weighted else None
    for name, numbers in {"Entitlements": entitlements, "Alpha": question.alpha}.items():
        if isinstance(numbers, tuple):
            shares = [f"{amount(number)} for {agent_name(instance, agent)}" for agent, number in enumerate(numbers)]
            terms.append(f"{name}: {listing(shares)}.")
    yield notice("note", *terms) if terms else Markup()


def _choice(name: str, field: FormField, typed: Mapping[str, str]) -> Markup:
    notes = [*field.notes, *[""] * (len(field.options) - len(field.notes))]
    options = [(str(index), *pair) for index, pair in enumerate(zip(field.options, notes, strict=True))]
    if len(options) > _MOST_RADIO_BUTTONS:
        labels = ((value, f"{text} ({note})" if note else text) for value, text, note in options)
        return _menu(name, field.label, labels, typed)
    buttons = "".join(
        f'<label><input type="radio" name="{name}" value="{value}" required{" checked" * (typed.get(name) == value)}>'
        f"<span><bdi>{escape(text)}</bdi> <small>{escape(note)}</small></span></label>"
        for value, text, note in options
    )
    return Markup("<fieldset><legend>{}</legend>{}</fieldset>").format(field.label, Markup(buttons))


def _menu(name: str, label: str, options: Iterable[tuple[str, str]], typed: Mapping[str, str]) -> Markup:
    entries = "".join(
        f'<option value="{value}"{" selected" * (typed.get(name) == value)}>{escape(text)}</option>'
        for value, text in [("", "Choose…"), *options]
    )
    menu = Markup('<label for="{0}">{1}</label><select id="{0}" name="{0}" required>{2}</select>')
    return menu.format(name, label, Markup(entries))
