"""The server's routes for rooms. A participant is a secret: that of a cookie, or that of a private link."""

import re
import secrets
import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import parse_qsl

from cachetools import LRUCache
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from socialfair_core import InputError
from socialfair_core.model.errors import quoted
from socialfair_core.model.names import clean_text, composed, loose
from socialfair_core.model.sizes import MAX_AGENTS
from socialfair_ui.rooms import phone
from socialfair_ui.rooms.activities import OWN_SEATS, ValueSurvey, activity_of
from socialfair_ui.rooms.phone import LONGEST_NAME, NEW_SEAT, Visit
from socialfair_ui.rooms.store import DAYS_KEPT, OPEN, StorageError, Submission, store

JOIN_URL, HOST_URL, STAMP_URL = "join", "socialfair-host", "socialfair-room"
HOST_COOKIE, MOST_HOSTED_ROOMS = "socialfair-host", 20
MOST_ANSWER_BYTES = 8_000
# In a minute. A lecture hall may be behind one address, and each phone looks for news twenty times a minute.
MOST_REQUESTS_OF_AN_ADDRESS, MOST_ANSWERS_OF_A_PARTICIPANT = 40_000, 30

_PARTICIPANT_COOKIE = "socialfair-participant"
_SECRET = re.compile(r"[\w-]{24}", re.ASCII)
_COOKIE_SECONDS = 365 * 86_400
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' data:; form-action 'self'",
}
_UNKNOWN = (
    "There is no such room. Check the link for a typing error. The host may have removed the room, or it has "
    f"expired: that happens {DAYS_KEPT} days after its last round began."
)
_TOO_OFTEN = "That was too many requests in a short time, so nothing was saved. Wait a minute, and try again."


class _Rates:
    def __init__(self) -> None:
        self._counts: LRUCache[tuple[str, int], int] = LRUCache(20_000)
        self._lock = threading.Lock()

    def exceeded(self, who: str, most_in_a_minute: int) -> bool:
        key = who, int(time.monotonic() // 60)
        with self._lock:
            self._counts[key] = count = self._counts.get(key, 0) + 1
        return count > most_in_a_minute


class RoomRoutes:
    """`base` is the server's path prefix, with a slash at each end."""

    def __init__(self, base: str) -> None:
        self._base, self._rates = base, _Rates()
        self.routes = [
            Route(base + JOIN_URL + "/{code}", self._join, methods=["GET", "POST"]),
            Route(base + JOIN_URL + "/{code}/{secret:path}", self._join, methods=["GET", "POST"]),
            Route(base + STAMP_URL + "/{code}", self._stamp),
            Route(base + HOST_URL + "/{key}", self._host),
        ]

    async def _join(self, request: Request) -> Response:
        body = b""
        try:
            async for chunk in request.stream():
                if len(body := body + chunk) > MOST_ANSWER_BYTES:
                    break
        except ClientDisconnect:
            return Response(status_code=400)
        typed = dict(parse_qsl(body[:MOST_ANSWER_BYTES].decode(errors="replace"), keep_blank_values=True))
        if len(body) > MOST_ANSWER_BYTES:
            return _failure(413, f"An answer can have {MOST_ANSWER_BYTES:,} bytes, so this one was not saved.", typed)
        if self._is_flooding(request):
            return _failure(429, _TOO_OFTEN, typed)
        try:
            return await run_in_threadpool(self._respond, request, typed)
        except StorageError as error:
            return _failure(503, str(error), typed)

    def _respond(self, request: Request, typed: Mapping[str, str]) -> Response:
        linked, remembered = request.path_params.get("secret"), request.cookies.get(_PARTICIPANT_COOKIE, "")
        is_known = bool(_SECRET.fullmatch(linked or remembered))
        participant = linked or remembered if is_known else secrets.token_urlsafe(18)
        wanted = typed.get("round", "0") if request.method == "POST" else request.query_params.get("round")
        visit = self._visit(request.path_params["code"].lower(), wanted, participant)
        if visit is None or (linked and not is_known):
            return _failure(404, _UNKNOWN, typed)
        visit = replace(visit, path=f"{visit.path}/{linked}") if linked else visit
        if request.method == "POST":
            # A browser that keeps no cookies gets its secret in the address.
            return self._answer(visit, participant, typed, visit.path + f"/{participant}" * (not is_known))
        news = f"{self._base}{STAMP_URL}/{visit.room.code}" + f"?round={visit.round.id}" * (wanted is not None)
        content = phone.round_page(visit, store().rounds(visit.room))
        page = phone.document(
            phone.title_of(visit.activity), content, news=news, stamp=f"{visit.round.id} {visit.round.state}"
        )
        response = HTMLResponse(page, headers=_HEADERS)
        if not linked:
            _remember(request, response, _PARTICIPANT_COOKIE, participant, self._base + JOIN_URL)
        return response

    def _visit(self, code: str, wanted: str | None, participant: str) -> Visit | None:
        if (room := store().room(code)) is None or (wanted is not None and not re.fullmatch("[0-9]{1,15}", wanted)):
            return None
        if (round := store().round(room, None if wanted is None else int(wanted))) is None:
            return None
        seats = (activity := activity_of(round)).private_seats
        seat = next((seat for seat in seats if secrets.compare_digest(room.seat_key(seat), participant)), None)
        own = store().submissions_of(room, participant)
        return Visit(room, round, activity, own, seat, f"{self._base}{JOIN_URL}/{code}")

    def _answer(self, visit: Visit, participant: str, typed: Mapping[str, str], then: str) -> Response:
        if visit.lacks_private_link:
            return _failure(403, "In this round each seat has a private link. Ask the host for yours.", typed)
        try:
            if self._rates.exceeded(participant, MOST_ANSWERS_OF_A_PARTICIPANT):
                return _refusal(429, visit, _TOO_OFTEN, typed)
            _submit(visit, participant, typed)
        except InputError as error:
            status = 503 if isinstance(error, StorageError) else 422 if visit.round.state == OPEN else 409
            return _refusal(status, visit, str(error), typed)
        return RedirectResponse(then, 303, _HEADERS)

    def _stamp(self, request: Request) -> Response:
        if self._is_flooding(request):
            return PlainTextResponse(_TOO_OFTEN, 429, _HEADERS)
        try:
            stamp = store().stamp(request.path_params["code"], request.query_params.get("round"))
            return PlainTextResponse(f"room {stamp}", headers=_HEADERS)
        except StorageError as error:
            return PlainTextResponse(str(error), 503, _HEADERS)

    def _host(self, request: Request) -> Response:
        """The private link moves its key into a cookie, so that it does not stay in the address bar."""
        if self._is_flooding(request):
            return _failure(429, _TOO_OFTEN, {})
        try:
            if store().hosted_with(key := request.path_params["key"]) is None:
                return _failure(404, _UNKNOWN, {})
        except StorageError as error:
            return _failure(503, str(error), {})
        keys = list(dict.fromkeys([key, *host_keys(request.cookies)]))[:MOST_HOSTED_ROOMS]
        response = RedirectResponse(f"{self._base}room", 303, _HEADERS)
        _remember(request, response, HOST_COOKIE, ".".join(keys), self._base)
        return response

    def _is_flooding(self, request: Request) -> bool:
        return self._rates.exceeded(request.client.host if request.client else "", MOST_REQUESTS_OF_AN_ADDRESS)


def host_keys(cookies: Mapping[str, str]) -> list[str]:
    """The room that was used last comes first."""
    return [key for key in cookies.get(HOST_COOKIE, "").split(".") if _SECRET.fullmatch(key)][:MOST_HOSTED_ROOMS]


def _submit(visit: Visit, participant: str, typed: Mapping[str, str]) -> None:
    activity = visit.activity
    if visit.round.state != OPEN or not activity.fields:
        raise InputError("The host has closed this round, so this was not saved.")
    name = _name(typed.get("name", "")) if activity.asks_name else ""
    numbers = activity.read([typed.get(f"f{index}", "") for index in range(len(activity.fields))])
    judgement = activity.judge(numbers)
    with store().transaction():  # Two people may ask for the same new seat at once.
        seat = visit.seat or ""
        if isinstance(activity, ValueSurvey) and not seat:
            seat = _seat(visit, activity, participant, typed.get("seat", ""), name)
        store().submit(visit.round, Submission(participant, name, seat, numbers, judgement))


def _name(typed: str) -> str:
    if len(typed.strip()) > LONGEST_NAME:
        raise InputError(f"Your name can have {LONGEST_NAME} characters at most.")
    if not loose(name := composed(clean_text(typed, "Your name"))):
        raise InputError("Enter your name.")
    return name


def _seat(visit: Visit, survey: ValueSurvey, participant: str, chosen: str, name: str) -> str:
    agents = survey.instance.agents
    if chosen in map(str, range(len(agents))):
        return agents[int(chosen)]
    if chosen != NEW_SEAT or survey.seating != OWN_SEATS:
        raise InputError("Choose your seat.")
    taken = {*agents, *store().seats_of_others(visit.round, participant)}
    if loose(name) in map(loose, taken):
        raise InputError(f"There is a seat named {quoted(name)} already. Add something to your name.")
    if len(taken) >= MAX_AGENTS:
        raise InputError(f"There are {MAX_AGENTS} seats, which is the limit. Choose one from the list.")
    return name


def _remember(request: Request, response: Response, name: str, value: str, path: str) -> None:
    is_encrypted = request.url.scheme == "https"
    response.set_cookie(name, value, _COOKIE_SECONDS, path=path, secure=is_encrypted, httponly=True, samesite="lax")


def _refusal(status: int, visit: Visit, message: str, typed: Mapping[str, str]) -> Response:
    page = phone.document(phone.title_of(visit.activity), phone.refused_page(visit, message, typed))
    return HTMLResponse(page, status, _HEADERS)


def _failure(status: int, message: str, typed: Mapping[str, str]) -> Response:
    return HTMLResponse(phone.document("That did not work", phone.failure_page(message, typed)), status, _HEADERS)
