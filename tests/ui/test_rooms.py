"""The routes and the store of rooms, without a browser."""

import re
import shutil
import sqlite3
import sys
import time
from dataclasses import dataclass
from fractions import Fraction
from html import unescape
from pathlib import Path
from urllib.parse import urlencode

import pytest
from starlette.applications import Starlette

from socialfair_core import RULES, InputError, Instance, Limit, generate, solve
from socialfair_core.rules.steps import GoodGiven
from socialfair_ui.examples import EXAMPLES
from socialfair_ui.rooms import routes
from socialfair_ui.rooms import store as storing
from socialfair_ui.rooms.activities import Contest, Quiz, ValueSurvey, activity_of
from socialfair_ui.rooms.store import CLOSED, REVEALED, RoomStore, StorageError, data_folder, store
from socialfair_ui.state.draft import Draft
from socialfair_ui.state.view import View
from socialfair_ui.steps.ballot import for_phones, name_of_step
from socialfair_ui.steps.playback import Frame, Playback
from tests.ui.coroutines import awaited

FIXTURE = Path(__file__).parents[1] / "fixtures" / "rooms-1.sqlite3"
TOWN = Instance([[71, 72], [73, 74]], [[81, 82], [83, 84]], agents=["North", "South"], goods=["Park", "Pool"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SOCIALFAIR_DATA", str(tmp_path / "Zoë's data #1"))
    yield tmp_path / "Zoë's data #1"
    store().close()


@dataclass
class Phone:
    """A browser that keeps one cookie."""

    path: str
    cookie: str = ""

    def __post_init__(self):
        self.app = Starlette(routes=routes.RoomRoutes("/").routes)

    def get(self):
        return self._request("GET", b"")

    def send(self, *numbers, **typed):
        self.get()
        typed = {"round": store().stamp(self.path.split("/")[2]).partition(" ")[0], "name": "Ada", "seat": 0} | typed
        return self._request("POST", urlencode(typed | {f"f{i}": n for i, n in enumerate(numbers)}).encode())

    def _request(self, method, body):
        sent = []

        async def receive():
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        path, _, query = self.path.partition("?")
        scope = {"type": "http", "method": method, "path": path, "query_string": query.encode()}
        awaited(self.app(scope | {"headers": [(b"cookie", self.cookie.encode())]}, receive, send))
        self.status, self.headers, self.html = sent[0]["status"], dict(sent[0]["headers"]), sent[1]["body"].decode()
        self.cookie = self.headers.get(b"set-cookie", self.cookie.encode()).decode().partition(";")[0]
        return unescape(self.html.partition("<body")[2].partition("<script")[0])


def opened(kind, setup):
    store().begin_round(room := store().open_room(), kind, setup)
    return room, store().round(room), f"/join/{room.code}"


def survey(seating="teams", minus=False, instance=TOWN):
    return opened("values", ValueSurvey.setup_for(instance, View()) | {"seating": seating, "minus": minus})


def test_the_page_of_an_earlier_round_follows_that_round():
    room, first, path = survey()
    (phone := Phone(path)).send(60, 40)
    store().begin_round(room, "question", {})
    phone.path += f"?round={first.id}"
    page = phone.get()
    assert f'"{phone.path}">Look for news' in page and f'"{path}">Go to the present round' in page
    news, stamp = re.search('data-news="(.+?)" data-stamp="(.+?)"', page).groups()
    assert f"room {stamp} " in news_at(news)
    store().set_state(first, REVEALED, {"North": "You get the park."})
    assert news_at(news).startswith(f"room {first.id} {REVEALED} ")
    assert "You get the park." in phone.get()


def news_at(path):
    (phone := Phone(path)).get()
    return phone.html


def test_phones_have_the_hosts_nouns():
    town = Instance(TOWN.valuations, agents=["North", "Agent 2"], goods=["Park", "Public goods"], optional=True)
    view = View(agents_are="districts", goods_are="programmes")
    phone = Phone(opened("attempts", Contest.setup_beside(town, view, ((0,), (1,))))[2])
    phone.send(0, 0)
    for page in (phone.get(), phone.send(0)):
        assert "A district may envy another, but only by one programme." in page and "any programme" in page
        assert set(re.findall(r"(?i)\w* ?\b(?:agent|good)s?\b ?\d?", page)) == {"Agent 2", "Public goods"}


def test_nothing_is_written_before_a_room_is_opened(folder):
    assert "no such room" in Phone("/join/abcdefghij").get() and not folder.exists()


@pytest.mark.parametrize(
    ("platform", "place"),
    [("win32", "Local/SocialFair"), ("darwin", "Application Support/SocialFair"), ("linux", "share/socialfair")],
)
def test_the_usual_data_folder(platform, place, monkeypatch):
    with monkeypatch.context() as patch:
        for name in ("SOCIALFAIR_DATA", "LOCALAPPDATA", "XDG_DATA_HOME"):
            patch.delenv(name, raising=False)
        patch.setattr(sys, "platform", platform)
        assert data_folder().as_posix().endswith(place)


def test_teams_count_by_their_mean_and_new_seats_are_added():
    _, round, path = survey("own", minus=True)
    for points in [(100, ""), (0, 100), ("−50", 50)]:
        Phone(path).send(*points)
    Phone(path).send(30, 70, seat="new", name="Zoë")
    assert "already" in Phone(path).send(30, 70, seat="new", name="ZOE\u0308")
    filled = activity_of(round).filled(Draft(TOWN), store().submissions(round)).instance
    assert filled.agents == ("North", "South", "Zoë")
    assert filled.valuations == ((Fraction(50, 3), 50), (73, 74), (30, 70))
    assert filled.impacts == ((81, 82), (83, 84), (0, 0))


@pytest.mark.parametrize(
    ("points", "typed", "message"),
    [
        ((41, 60), {}, "Take away 1 "),
        ((41, "2.5"), {}, "“Pool” must be a whole number"),
        ((41, -59), {}, "“Pool” are below 0"),
        ((41, 59), {"name": " \u200b"}, "Enter your name"),
        ((41, 59), {"name": "x" * 61}, "60 characters"),
        ((41, 59), {"seat": "new"}, "Choose your seat"),
        ((41, 59), {"seat": "-1"}, "Choose your seat"),
    ],
)
def test_a_refused_answer_stays_in_the_form(points, typed, message):
    _, round, path = survey()
    page = Phone(path).send(*points, **typed)
    assert message in page and 'value="41"' in page and store().submissions(round) == []


def test_a_participant_sees_only_their_own_and_cannot_host():
    room, round, path = survey()
    (ada := Phone(path)).send(37, 63, name="<script>Ada")
    assert 'value="37"' in ada.get() and "<script>Ada" not in ada.html
    assert not re.search(r"\b(37|63|[78][1-4]|Ada)\b", Phone(path).get().replace(room.code, ""))
    assert room.host_key not in ada.html
    for key in (room.code, ada.cookie.partition("=")[2], room.seat_key("North")):
        assert "no such room" in Phone(f"/socialfair-host/{key}").get()
    ada.send(1, 99)
    assert [(each.numbers, each.tries) for each in store().submissions(round)] == [((1, 99), 2)]
    _, _, elsewhere = survey()
    assert "no such room" in Phone(elsewhere).send(5, 95, round=round.id)


def test_a_private_link_is_the_only_way_to_a_seat_and_its_page():
    room, round, path = survey("private")
    south = f"{path}/{room.seat_key('South')}"
    for stranger in (path, f"{path}/{'a' * 24}"):
        assert "Ask the host for yours" in Phone(stranger).send(50, 50)
    Phone(south).send(37, 63, seat=0)
    assert [each.seat for each in store().submissions(round)] == ["South"] and 'value="37"' in Phone(south).get()
    store().set_state(round, REVEALED, {"North": "<p>Of North</p>", "South": "<p>Of South</p>"})
    assert re.findall(r"Of \w+", Phone(south).get() + Phone(path).get()) == ["Of South"]
    assert "Of North" in Phone(f"{path}/{room.seat_key('North')}").get()


def test_a_browser_without_cookies_gets_an_address_of_its_own():
    _, round, path = survey()
    (phone := Phone(path))._request("POST", f"round={round.id}&name=Ada&seat=0&f0=37&f1=63".encode())
    assert 'value="37"' in Phone(phone.headers[b"location"].decode()).get()


def test_every_limit_and_failure_has_a_message_and_keeps_the_answer(monkeypatch):
    room, round, path = survey()

    def refused(status, message, phone=None, **typed):
        page = (phone := phone or Phone(path)).send(37, 63, **typed)
        assert (phone.status, message in page, "Ada" in page) == (status, True, True), page
        assert 'value="37"' in page or status == 413

    refused(413, "8,000 bytes", padding="x" * 8_000)
    (ada := Phone(path)).send(50, 50)
    for module, limit, status, message in [
        (routes, "MOST_ANSWERS_OF_A_PARTICIPANT", 429, "Wait a minute"),
        (routes, "MOST_REQUESTS_OF_AN_ADDRESS", 429, "Wait a minute"),
        (storing, "MOST_PARTICIPANTS", 422, "which is the limit"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, 0)
            refused(status, message)
    monkeypatch.setattr(storing, "MOST_ROOMS", 1)
    with pytest.raises(InputError, match="its limit"):
        store().open_room()
    store().set_state(round, CLOSED)
    refused(409, "closed this round", ada)
    assert [each.numbers for each in store().submissions(round)] == [(50, 50)]
    store().remove_room(room)
    refused(404, "no such room", round=round.id)


def test_a_full_disk_loses_no_acknowledged_answer():
    _, round, path = survey()
    store()._run("PRAGMA max_page_count = 1")
    saved = 0
    while not (page := (phone := Phone(path)).send(37, 63, name="Ada" * 20)) and saved < 200:
        saved += 1
    assert "disk is full" in page and 'value="37"' in page and phone.status == 503
    assert len(store().submissions(round)) == saved > 0


def test_what_is_removed_or_expired_leaves_the_disk(folder, monkeypatch):
    def is_on_disk(name):
        return any(name.encode() in file.read_bytes() for file in folder.glob("*") if not file.name.endswith("shm"))

    room, round, path = survey()
    for name in ("Removed", "Expired"):
        Phone(path).send(37, 63, name=name)
    store().remove_submission(round, store().submissions(round)[0].participant)
    assert not is_on_disk("Removed") and is_on_disk("Expired")
    monkeypatch.setattr(time, "time", lambda: room.expires + 3_600)
    assert "no such room" in Phone(path).get() and not is_on_disk("Expired")


def test_a_second_server_shares_the_file(folder):
    room, round, path = survey()
    (other := RoomStore(folder)).set_state(round, CLOSED)
    other.close()
    assert "closed" in Phone(path).get() and store().hosted_with(room.host_key).code == room.code


def test_a_newer_or_damaged_file_is_left_alone(folder):
    survey()
    store().close()
    (connection := sqlite3.connect(store().file)).execute("PRAGMA user_version = 2")
    connection.close()
    for content, message in [(store().file.read_bytes(), "newer SocialFair"), (b"junk" * 999, "not a database")]:
        store().file.write_bytes(content)
        with pytest.raises(StorageError, match=message):
            store().open_room()
        assert message in Phone("/join/abcdefghij").get() and store().file.read_bytes() == content


def test_the_first_schema_opens_whole(folder):
    folder.mkdir()
    shutil.copy(FIXTURE, store().file)
    room = store().hosted_with("h" * 24)
    values, question, attempts = (store().round(room, each) for each in store().rounds(room))
    assert activity_of(values).instance == activity_of(attempts).instance == TOWN
    assert [(each.name, each.seat, each.numbers) for each in store().submissions(values)] == [
        ("Zoë", "South", (37, 63))
    ]
    assert (question.state, activity_of(question).setup["right"]) == (REVEALED, [1])
    assert "Your attempt is fair, with an impact of 165." in Phone(f"/join/{room.code}/{'p' * 24}").get()


def test_attempts_are_judged_under_all_terms():
    limited = Instance(
        [[5, 4, -3], [5, 4, 1]], [[1, 2, 3], [4, 5, -6]], measures={"cost": [2, 2, 1]}, capacities=2
    ).with_limits([Limit(most=3, of="cost", shared=True)], optional=[0])
    view = View(bans=(("Good 2", "Agent 1"),))
    _, round, path = opened("attempts", Contest.setup_beside(limited, view, ((2,), (1,))))
    assert activity_of(round).instance == limited and "value -3, impact 3, cost 1" in Phone(path).get()
    for owners, verdict, impact, reason in [
        ((2, 1, 1), "fair", "-1", ""),
        ((2, 1, 0), "not fair", "8", "Agent 1 values its bundle at -3"),
        ((0, 1, 1), "not allowed", "0", "cost"),
        ((2, 0, 1), "not allowed", "-4", "must not get"),
        ((2, 1, 2), "not allowed", "5", "must go to someone"),
    ]:
        Phone(path).send(*owners)
        judged = store().submissions(round)[-1].judgement
        assert (judged["verdict"], judged["impact"]) == (verdict, impact) and reason in judged["reason"]
    assert "Choose an answer for “Good 3”" in Phone(path).send(0, 1, 3)


def test_a_form_too_large_for_a_phone_is_refused():
    with pytest.raises(InputError, match="1 to 100 goods, not 101"):
        ValueSurvey.setup_for(generate("uniform", 2, 101, 0), View())
    with pytest.raises(InputError, match="2,000 choices"):
        Contest(Contest.setup_for(generate("uniform", 30, 70, 0), View()) | {"placed": 70}).check_size()


def test_every_question_of_steps_has_choices_that_include_the_move():
    kinds = set()
    for instance in (example.instance for example in EXAMPLES.values()):
        for rule in (rule for rule in RULES.values() if not rule.is_slow(instance) and not rule.obstacle(instance)):
            playback = Playback(instance, rule, solve(instance, rule.id))
            for number in filter(playback.can_ask_at, range(len(playback.steps))):
                (quiz := Quiz(for_phones(frame := Frame(playback, number, asking=True)))).check_size()
                assert Quiz({"step": name_of_step(frame)}).subject == f"{rule.name}, step {number + 1}"
                pairs = zip(quiz.fields, quiz.setup["right"], strict=True)
                right = {field.label: field.options[option] for field, option in pairs}
                if isinstance(step := playback.steps[number], GoodGiven):
                    assert (
                        right.items()
                        <= {"Agent": instance.agents[step.agent], "Good": instance.goods[step.good]}.items()
                    )
                kinds.add(type(step).__name__)
    assert len(kinds) == 6
