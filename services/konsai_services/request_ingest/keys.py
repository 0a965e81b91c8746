"""API keys. Only their hashes are stored."""

import contextlib
import datetime as dt
import hmac
import secrets
import time
from hashlib import sha256
from typing import Literal, Self

from pydantic import BaseModel, model_validator

from konsai.messaging.bus.interface import Bus, BusUnavailableError
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox
from konsai.messaging.store.repository import Store
from konsai.model.base import Id, Input, fault
from konsai.model.result import Output

Role = Literal["operator", "app", "driver"]
_ID_LENGTH = 16


class Grant(Input):
    """Without an `area`, a key works in every area. An app's `owner` defaults to its key's id."""

    role: Role
    area: Id | None = None
    owner: Id | None = None
    vehicle: Id | None = None
    label: Id | None = None

    @model_validator(mode="after")
    def _a_driver_has_one_vehicle(self) -> Self:
        for name in ("area", "vehicle") if self.role == "driver" else ():
            if getattr(self, name) is None:
                raise fault(f"a driver's key needs the {name}", name)
        return self


class Key(Output):
    id: str
    role: Role
    area: str | None = None
    owner: str | None = None
    vehicle: str | None = None
    label: str | None = None
    created_at: dt.datetime

    @property
    def runs_everything(self) -> bool:
        return self.role == "operator" and self.area is None

    def covers(self, area: str | None) -> bool:
        return self.area in (None, area)

    def sees(self, owner: str | None, *vehicles: str | None) -> bool:
        """Whether the key may see a request of this owner on these vehicles."""
        if self.role == "app":
            return owner == self.owner
        return self.role == "operator" or self.vehicle in vehicles


class IssuedKey(Key):
    """`key` is shown this once."""

    key: str


class KeyList(Output):
    keys: list[Key]


class _Stored(BaseModel):
    """A revoked key stays, so that a restart with it in the settings does not bring it back."""

    key: Key
    sha256: str
    revoked: bool = False


def id_of(secret: bytes) -> str:
    return sha256(secret).hexdigest()[:_ID_LENGTH]


def holder_of(secret: bytes, held: bytes | None) -> Key | None:
    """The key, given what the store holds under the secret's id."""
    if held is None:
        return None
    stored = _Stored.model_validate_json(held)
    matches = hmac.compare_digest(stored.sha256, sha256(secret).hexdigest())
    return stored.key if matches and not stored.revoked else None


class Keys:
    def __init__(self, store: Store, bus: Bus) -> None:
        self._store = store
        self._outbox = Outbox(store, bus, "keys")

    async def find(self, key_id: str) -> Key | None:
        stored = await self._stored(key_id)
        return stored.key if stored and not stored.revoked else None

    async def all(self) -> list[Key]:
        stored = await self._store.whole(keys.API_KEYS.key)
        held = map(_Stored.model_validate_json, stored.values())
        return sorted((s.key for s in held if not s.revoked), key=lambda key: key.created_at)

    async def issue(self, grant: Grant, secret: str | None = None) -> IssuedKey:
        """A secret that is already known changes nothing."""
        secret = secret or f"konsai_{secrets.token_urlsafe(32)}"
        digest = sha256(secret.encode()).hexdigest()
        key_id = id_of(secret.encode())
        key = Key(
            id=key_id,
            role=grant.role,
            area=grant.area,
            owner=(grant.owner or key_id) if grant.role == "app" else None,
            vehicle=grant.vehicle if grant.role == "driver" else None,
            label=grant.label,
            created_at=dt.datetime.now(dt.UTC),
        )
        with contextlib.suppress(StaleError):
            await self._save(
                _Stored(key=key, sha256=digest), Write(keys.API_KEYS.key, key_id, None)
            )
        return IssuedKey(**vars(key), key=secret)

    async def revoke(self, key_id: str) -> None:
        if stored := await self._stored(key_id):
            await self._save(stored.model_copy(update={"revoked": True}))

    async def publish_waiting(self) -> None:
        await self._outbox.drain("")

    async def _stored(self, key_id: str) -> _Stored | None:
        raw = await self._store.get(keys.API_KEYS.key, key_id)
        return _Stored.model_validate_json(raw) if raw else None

    async def _save(self, stored: _Stored, *guards: Write) -> None:
        write = Write(keys.API_KEYS.key, stored.key.id, stored.model_dump_json().encode())
        await self._outbox.commit(Commit("", time.time_ns(), list(guards), [write]))
        # The change holds already; its copy follows when the broker is back.
        with contextlib.suppress(BusUnavailableError):
            await self.publish_waiting()
