"""The host's page, which may be on a projector: no key, private link or answer shows unless it is asked for."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial

import streamlit as st
from markupsafe import Markup
from streamlit.delta_generator import DeltaGenerator

from socialfair_core import InputError
from socialfair_core.formats import FORMS
from socialfair_ui.brief.agent_pages import agent_pages, pages_task
from socialfair_ui.markup.blocks import folded, muted, notice, paragraph, titled
from socialfair_ui.markup.bundles import bundles_table
from socialfair_ui.navigation import link_to
from socialfair_ui.parts.delivery import download
from socialfair_ui.parts.display import show, show_chart
from socialfair_ui.parts.results import why_no_answer
from socialfair_ui.parts.widgets import attempt, bound, menu, popover, row, select, show_refusal
from socialfair_ui.rooms import tallies
from socialfair_ui.rooms.activities import ACTIVITIES, Contest, Quiz, ValueSurvey, activity_of
from socialfair_ui.rooms.hosting import host, hosted_rooms, watch
from socialfair_ui.rooms.routes import HOST_URL, JOIN_URL
from socialfair_ui.rooms.starting import round_form
from socialfair_ui.rooms.store import CLOSED, OPEN, REVEALED, Room, Round, Submission, store
from socialfair_ui.share.panel import out_of_reach, qr_code, reachable_url
from socialfair_ui.state import answers
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.session import view, workspace
from socialfair_ui.state.wording import say, spare
from socialfair_ui.words.phrases import count, shortened
from socialfair_ui.words.summaries import describe_problems

_PANEL_WIDTH = 460
_STATES = {OPEN: "Open", CLOSED: "Closed", REVEALED: "Revealed"}
_PRIVATE_LINK = (
    "This link makes a browser the host of the SocialFair room {code}. Keep it to yourself.\r\n\r\n{link}\r\n"
)


def room_panel() -> None:
    try:
        if rooms := hosted_rooms():
            _room(rooms[0], rooms)
        else:
            round_form(None)
    except InputError as error:
        show(notice("error", str(error)))


def _room(room: Room, rooms: Sequence[Room]) -> None:
    watch(room)
    kinds = store().rounds(room)
    with row():
        popover("New round", "new-round", partial(_in_panel, round_form, room), icon=":material/add:")
        tools = st.container(width="content")
        labels = {id: f"Round {n}: {_subject(room, id, kind)}" for n, (id, kind) in enumerate(kinds.items(), start=1)}
        shown = max(kinds, default=None)
        if len(kinds) > 1:  # A new round is a new menu, which starts on that round.
            shown = menu("Round", labels, f"room-round-{shown}", shown, label_visibility="collapsed", width=340)
    if (round := store().round(room, shown)) is None:
        return
    activity, submissions = activity_of(round), store().submissions(round)
    spare("room", [*activity.texts, *(text or "" for each in submissions for text in (each.name, each.seat))])
    invitation, progress = st.columns([1, 2], gap="medium")
    with invitation, st.container(key="invitation"):
        root = _invitation(room, activity.private_seats)
    with tools:
        popover("Manage", "manage-room", partial(_in_panel, _manage, rooms, root, round, submissions))
    with progress:
        show(paragraph(f"{activity.title}: {count(len(submissions), 'answer')}", "lead"), muted(_STATES[round.state]))
        buttons = row()
        show_refusal("room")
        if isinstance(activity, ValueSurvey):
            _survey(activity, round, submissions, buttons)
        elif isinstance(activity, Contest):
            _contest(activity, round, submissions, buttons)
        elif isinstance(activity, Quiz):
            _quiz(activity, round)
        with buttons:
            if round.state == CLOSED and round.id == max(kinds):
                _button("Reopen", store().set_state, round, OPEN)
            if submissions:
                sheet = partial(_latest_sheet, round)
                download("Download the answers", sheet, "answers.xlsx", FORMS["xlsx"].mime, "room-answers")


def _subject(room: Room, id: int, kind: str) -> str:
    """A lesson has many questions, so each goes by its step."""
    if kind == Quiz.kind and (round := store().round(room, id)):
        return Quiz(activity_of(round).setup).subject
    return ACTIVITIES[kind].title


def _invitation(room: Room, private_seats: Sequence[str]) -> str:
    """Returns the dashboard's address, for other devices if they can reach it."""
    place, url = st.container(), reachable_url("room-address")
    root = (url or st.context.url or "").rstrip("/").rpartition("/")[0]
    link = f"{root}/{JOIN_URL}/{room.code}"
    with place:
        if private_seats:
            links = {agent: f"{link}/{room.seat_key(agent)}" for agent in private_seats}
            show(
                paragraph("Send each agent its own link. Whoever has a link answers for that agent and sees its page.")
            )
            download(
                "Private links", partial(tallies.links_sheet, links), "links.xlsx", FORMS["xlsx"].mime, "room-links"
            )
        elif url:
            show(qr_code(link, "Scan to take part", "No account is needed."))
        else:
            show(paragraph(Markup('On this computer: <a href="{0}" target="_blank">{0}</a>').format(link)))
        if not url:
            show(out_of_reach())
    return root


def _survey(survey: ValueSurvey, round: Round, submissions: Sequence[Submission], buttons: DeltaGenerator) -> None:
    draft = workspace().draft
    if round.state == OPEN:
        with buttons:
            _button("Close and fill my table", _close_and_fill, survey, round, leads=True)
    elif not survey.fits(draft.instance, submissions) or survey.filled(draft, submissions).instance != draft.instance:
        show(notice("note", "Your table does not hold these answers."))
        with buttons:
            _button("Fill my table", _fill, survey, round, leads=True)
    elif draft.problems:
        show(notice("error", *describe_problems(draft.problems)))
        link_to("instance", "Correct the tables")
    else:
        new = draft.instance.n > survey.instance.n and not draft.instance.impacts_assumed
        remarks = "A seat without an answer keeps its numbers." + " A new seat starts with impacts of 0." * new
        show(notice("success", f"Your table holds these answers. {remarks}"))
        with buttons:
            _reveal_pages(round)
            if workspace().past and workspace().part(_Filling).draft is draft:
                st.button("Undo", icon=":material/undo:", on_click=workspace().undo)
        link_to("instance", "See the recommendation")
    show(tallies.seats_table(survey, submissions))


def _reveal_pages(round: Round) -> None:
    """The pages are about the recommendation as the Overview has it now."""
    instance, pages = workspace().instance, None
    latest = answers.recommended(instance)
    if latest.value is None or (bundles := latest.value.best.bundles) is None:
        show(notice("note", latest.value.headline if latest.value else why_no_answer(instance, latest.working)))
        return
    if not latest.working:
        task = pages_task(agent_pages, view().question_for(instance), bundles, view().unit, view().nouns)
        pages = answers.ask(task).value
    label = "Reveal each agent's page" if round.state == CLOSED else "Update the pages"
    _button(label, store().set_state, round, REVEALED, pages, leads=round.state == CLOSED, disabled=pages is None)


def _contest(contest: Contest, round: Round, submissions: Sequence[Submission], buttons: DeltaGenerator) -> None:
    best = tallies.solution_of(round)
    with buttons:
        if round.state == OPEN:
            _button("Close", store().set_state, round, CLOSED, leads=True)
        elif round.state == CLOSED:
            latest = answers.best(contest.question, view().seconds)
            result = latest.value and tallies.contest_result(latest.value)
            is_ready = result is not None and not latest.working
            _button("Reveal the best", store().set_state, round, REVEALED, result, leads=True, disabled=not is_ready)
    summary = tallies.describe_attempts(contest, submissions, best)
    show(paragraph(best and tallies.describe_solution(contest, best), "strong"), paragraph(summary))
    # Also while it is empty, so that the browser has loaded the charts when the first attempt comes.
    chart = tallies.attempts_chart(contest, submissions, best)
    show_chart(chart, "room-attempts", f"The attempts by impact and envy. {summary}")
    if best and best.bundles:
        show(folded("The solver's allocation", bundles_table(contest.instance, best.bundles)))


def _quiz(quiz: Quiz, round: Round) -> None:
    show(paragraph(quiz.setup.get("question"), "strong"))
    if round.state == REVEALED:
        show(paragraph(quiz.setup["explanation"]), tallies.quiz_tally(quiz, round))
    show(muted("On Steps, press “Ask the class”. Each question then appears on the phones, until you reveal it there."))
    link_to("steps", "Go to Steps")


def _manage(rooms: Sequence[Room], root: str, round: Round, submissions: Sequence[Submission]) -> None:
    room = rooms[0]
    if len(rooms) > 1:
        by_code = {each.code: each for each in rooms}
        select("Your rooms", {code: code for code in by_code}, bound("room", room.code, lambda c: host(by_code[c])))
    link = f"{root}/{HOST_URL}/{room.host_key}"
    show(titled("Come back as the host", "This browser remembers the room. Any other needs your private link."))
    file = _PRIVATE_LINK.format(code=room.code, link=link)
    download("Save my private link", lambda: file, f"host-of-{room.code}.txt", "text/plain", "room-key")
    if submissions:
        names = {"": "Choose…"} | {
            each.participant: shortened(" · ".join(filter(None, [str(number), each.name, each.seat])), 70)
            for number, each in enumerate(submissions, start=1)
        }
        with row():
            chosen = menu("An answer to remove", names, "room-entry", width=300)
            _button("Remove it", store().remove_submission, round, chosen, disabled=not chosen)
    day = f"{datetime.fromtimestamp(room.expires, UTC):%d %B %Y}"
    show(titled("Remove the room", f"with all its answers, for good. Otherwise it expires on {day}."))
    with row(vertical_alignment="center"):
        _button(
            "Remove the room", store().remove_room, room, disabled=not st.checkbox("I am sure", key=f"sure-{room.code}")
        )


class _Filling:
    """The tables that the answers last made, so that Undo is offered only while it undoes just that."""

    draft: Draft | None = None


def _close_and_fill(survey: ValueSurvey, round: Round) -> None:
    store().set_state(round, CLOSED)
    _fill(survey, round)


def _fill(survey: ValueSurvey, round: Round) -> None:
    """Other tables make way for those that the round began with."""
    work, submissions = workspace(), store().submissions(round)
    if survey.fits(work.draft.instance, submissions):
        work.change(survey.filled(work.draft, submissions))
    else:
        work.open(survey.filled(Draft(survey.instance), submissions).instance, choices=survey.reading.choices)
    work.part(_Filling).draft = work.draft


def _latest_sheet(round: Round) -> bytes:
    return tallies.answers_sheet(activity_of(round), store().submissions(round))


def _button(
    label: str, action: Callable[..., None], *args: object, leads: bool = False, disabled: bool = False
) -> None:
    press = partial(attempt, "room", partial(action, *args))
    st.button(say(label), type="primary" if leads else "secondary", disabled=disabled, on_click=press)


def _in_panel(draw: Callable[..., None], *args: object) -> None:
    with st.container(width=_PANEL_WIDTH):
        draw(*args)
