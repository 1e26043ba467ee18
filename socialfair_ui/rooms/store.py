"""Rooms, their rounds and the answers, in one SQLite file. Nothing is written until a room is opened."""

import base64
import hmac
import json
import os
import secrets
import sqlite3
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from socialfair_core import InputError
from socialfair_ui.paths import DATA_VARIABLE

MOST_ROOMS, MOST_ROUNDS, MOST_PARTICIPANTS = 500, 300, 1_000
DAYS_KEPT = 30
SCHEMA_VERSION = 1
OPEN, CLOSED, REVEALED = "open", "closed", "revealed"

_SECONDS_KEPT, _SECONDS_BETWEEN_PURGES = DAYS_KEPT * 86_400, 3_600
# Without the letters that look like digits. Ten of these are 50 bits, and can still be typed.
_CODE_LETTERS, _CODE_LENGTH = "abcdefghijkmnpqrstuvwxyz23456789", 10
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS rooms (code TEXT PRIMARY KEY, host_key TEXT NOT NULL UNIQUE, expires REAL NOT NULL);
CREATE TABLE IF NOT EXISTS rounds (
    id INTEGER PRIMARY KEY AUTOINCREMENT, room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    kind TEXT NOT NULL, state TEXT NOT NULL, changes INTEGER NOT NULL DEFAULT 0, setup TEXT NOT NULL, result TEXT);
CREATE INDEX IF NOT EXISTS rounds_of_room ON rounds (room, id);
CREATE TABLE IF NOT EXISTS submissions (
    round INTEGER NOT NULL REFERENCES rounds ON DELETE CASCADE, participant TEXT NOT NULL,
    name TEXT NOT NULL, seat TEXT NOT NULL, numbers TEXT NOT NULL, judgement TEXT NOT NULL,
    tries INTEGER NOT NULL, sent REAL NOT NULL, PRIMARY KEY (round, participant));
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""
_WANTED_OR_LATEST = "rounds WHERE room = ?1 AND (?2 IS NULL OR id = ?2) ORDER BY id DESC LIMIT 1"
_SUBMISSION_COLUMNS = "participant, name, seat, numbers, judgement, tries, sent"


class StorageError(InputError):
    """The file of the rooms cannot be read or written."""


@dataclass(frozen=True)
class Room:
    code: str
    host_key: str = field(repr=False)
    expires: float

    def seat_key(self, seat: str) -> str:
        """The secret of an agent's private link. It tells nothing of the host's key or of another seat's."""
        return base64.urlsafe_b64encode(hmac.digest(self.host_key.encode(), seat.encode(), "sha256")[:18]).decode()


@dataclass(frozen=True)
class Round:
    """`setup` is what was asked, and `result` what was revealed, both as JSON. `changes` counts edits of answers."""

    id: int
    kind: str
    state: str
    changes: int
    setup: str
    result: str | None


@dataclass(frozen=True)
class Submission:
    """One participant's latest answer. `numbers` has the points, or the option chosen, for each field of the form."""

    participant: str = field(repr=False)
    name: str
    seat: str
    numbers: tuple[int, ...]
    judgement: Mapping[str, str] = field(default_factory=dict)
    tries: int = 1
    sent: float = 0


class RoomStore:
    """Threads share one connection. Other processes may use the same file; SQLite locks it."""

    def __init__(self, folder: Path) -> None:
        self.file = folder / "rooms.sqlite3"
        self._lock, self._purged_at = threading.RLock(), 0.0
        self._connection: sqlite3.Connection | None = None

    def open_room(self) -> Room:
        code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))
        room = Room(code, secrets.token_urlsafe(18), time.time() + _SECONDS_KEPT)
        with self.transaction():
            if self._run("SELECT count(*) FROM rooms WHERE expires > ?", time.time())[0][0] >= MOST_ROOMS:
                raise InputError(f"This server holds {MOST_ROOMS} rooms, which is its limit. Remove one first.")
            self._run("INSERT INTO rooms VALUES (?, ?, ?)", room.code, room.host_key, room.expires)
        return room

    def room(self, code: str) -> Room | None:
        rows = self._run("SELECT * FROM rooms WHERE code = ? AND expires > ?", code, time.time())
        return Room(*rows[0]) if rows else None

    def hosted_with(self, key: str) -> Room | None:
        rows = self._run("SELECT * FROM rooms WHERE host_key = ? AND expires > ?", key, time.time())
        return Room(*rows[0]) if rows else None

    def remove_room(self, room: Room) -> None:
        self._erase("DELETE FROM rooms WHERE code = ?", room.code)

    def begin_round(self, room: Room, kind: str, setup: Mapping[str, Any]) -> None:
        """It closes the round before, and the room's days count anew."""
        with self.transaction():
            if len(self.rounds(room)) >= MOST_ROUNDS:
                raise InputError(f"This room has had {MOST_ROUNDS} rounds, which is the limit. Open another room.")
            self._run("UPDATE rooms SET expires = ? WHERE code = ?", time.time() + _SECONDS_KEPT, room.code)
            self._run("UPDATE rounds SET state = ? WHERE room = ? AND state = ?", CLOSED, room.code, OPEN)
            insert = "INSERT INTO rounds (room, kind, state, setup) VALUES (?, ?, ?, ?)"
            self._run(insert, room.code, kind, OPEN, json.dumps(setup))

    def rounds(self, room: Room) -> dict[int, str]:
        """The kind of each, from first to last."""
        return dict(self._run("SELECT id, kind FROM rounds WHERE room = ? ORDER BY id", room.code))

    def round(self, room: Room, wanted: int | None = None) -> Round | None:
        """The room's round with this id, or else its latest."""
        rows = self._run(f"SELECT id, kind, state, changes, setup, result FROM {_WANTED_OR_LATEST}", room.code, wanted)
        return Round(*rows[0]) if rows else None

    def stamp(self, code: str, wanted: str | None = None) -> str:
        """That round or the latest, its state and changes, for browsers to compare. Empty once the room is gone."""
        rows = self._run(f"SELECT id, state, changes FROM {_WANTED_OR_LATEST}", code, wanted)
        return " ".join(map(str, rows[0])) if rows else ""

    def set_state(self, round: Round, state: str, result: object = None) -> None:
        update = "UPDATE rounds SET state = ?, result = ?, changes = changes + 1 WHERE id = ?"
        self._run(update, state, None if result is None else json.dumps(result), round.id)

    def submit(self, round: Round, new: Submission) -> None:
        """It is on the disk once this returns, or once the caller's own transaction ends."""
        with self.transaction():
            if not self._run("SELECT 1 FROM rounds WHERE id = ? AND state = ?", round.id, OPEN):
                raise InputError("The host has closed this round, so this was not saved.")
            others = "SELECT count(*) FROM submissions WHERE round = ? AND participant != ?"
            if self._run(others, round.id, new.participant)[0][0] >= MOST_PARTICIPANTS:
                raise InputError(f"This round has {MOST_PARTICIPANTS:,} answers, which is the limit. Tell the host.")
            self._run(
                "INSERT INTO submissions VALUES (?1, ?2, ?3, ?4, ?5, ?6, 1, ?7) ON CONFLICT (round, participant) "
                "DO UPDATE SET name = ?3, seat = ?4, numbers = ?5, judgement = ?6, tries = tries + 1, sent = ?7",
                *(round.id, new.participant, new.name, new.seat),
                *(json.dumps(new.numbers), json.dumps(new.judgement), time.time()),
            )
            self._count_change(round)

    def submissions(self, round: Round) -> list[Submission]:
        rows = self._run(f"SELECT {_SUBMISSION_COLUMNS} FROM submissions WHERE round = ? ORDER BY rowid", round.id)
        return [_submission(*row) for row in rows]

    def submissions_of(self, room: Room, participant: str) -> dict[int, Submission]:
        """By round, from first to last."""
        tables = "rounds JOIN submissions ON round = id AND participant = ? WHERE room = ? ORDER BY id"
        rows = self._run(f"SELECT id, {_SUBMISSION_COLUMNS} FROM {tables}", participant, room.code)
        return {round: _submission(*rest) for round, *rest in rows}

    def seats_of_others(self, round: Round, participant: str) -> list[str]:
        select = "SELECT DISTINCT seat FROM submissions WHERE round = ? AND participant != ?"
        return [seat for (seat,) in self._run(select, round.id, participant)]

    def remove_submission(self, round: Round, participant: str) -> None:
        self._erase("DELETE FROM submissions WHERE round = ? AND participant = ?", round.id, participant)
        self._count_change(round)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All of it is saved, or none. One inside another is part of that."""
        with self._lock, self._explained():
            connection = self._connected()
            if connection.in_transaction:
                yield
                return
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                yield

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
            self._connection, self._purged_at = None, 0.0

    def _count_change(self, round: Round) -> None:
        self._run("UPDATE rounds SET changes = changes + 1 WHERE id = ?", round.id)

    def _erase(self, statement: str, *values: object) -> None:
        """What was removed must not stay behind in the log."""
        self._run(statement, *values)
        self._run("PRAGMA wal_checkpoint(TRUNCATE)")

    def _run(self, statement: str, *values: object) -> list[Any]:
        with self._lock, self._explained():
            if self._connection is None and not self.file.exists():
                return []
            return self._connected().execute(statement, values).fetchall()

    def _connected(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = _connect(self.file)
        if not self._connection.in_transaction and (now := time.time()) > self._purged_at + _SECONDS_BETWEEN_PURGES:
            self._purged_at = now
            with suppress(StorageError):  # A full disk can still be read.
                self._erase("DELETE FROM rooms WHERE expires <= ?", now)
        return self._connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
                raise StorageError("The server's disk is full, so this was not saved.") from error
            cause = getattr(error, "strerror", None) or error
            raise StorageError(f"The server cannot use {self.file.name} in its data folder: {cause}.") from error


def store() -> RoomStore:
    return _store_in(data_folder())


def data_folder() -> Path:
    """On Windows it is the local one: a roaming folder may be on a network, where SQLite cannot lock."""
    if chosen := os.environ.get(DATA_VARIABLE):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "SocialFair"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "SocialFair"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "socialfair"


@cache
def _store_in(folder: Path) -> RoomStore:
    return RoomStore(folder)


def _connect(file: Path) -> sqlite3.Connection:
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not file.exists():
        file.touch(mode=0o600)
    connection = sqlite3.connect(file, isolation_level=None, check_same_thread=False)
    try:
        if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > SCHEMA_VERSION:
            raise StorageError(f"{file.name} was written by a newer SocialFair. Upgrade, or use another --data folder.")
        for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
            connection.execute(f"PRAGMA {setting}")
        if version == 0:
            connection.executescript(_SCHEMA)
    except BaseException:
        connection.close()  # On Windows an open file can be neither moved nor replaced.
        raise
    return connection


def _submission(participant: str, name: str, seat: str, numbers: str, judgement: str, *rest: Any) -> Submission:
    return Submission(participant, name, seat, tuple(json.loads(numbers)), json.loads(judgement), *rest)
