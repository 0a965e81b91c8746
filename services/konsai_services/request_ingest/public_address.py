"""The address at which another device, such as a driver's phone, reaches the console."""

import contextlib
import ipaddress
import socket
from collections.abc import Iterator
from typing import Literal, NamedTuple
from urllib.parse import urlsplit

import psutil

from konsai_services.runtime.settings import Settings

Source = Literal["setting", "page", "network"]
# These lead to containers and virtual machines, not to the office's network.
_INTERNAL = ("docker", "br-", "veth", "virbr", "vboxnet", "vmnet", "cni", "podman", "lxc", "lxd")


class PublicAddress(NamedTuple):
    url: str
    source: Source


def public_address(settings: Settings, port: int, page: str | None) -> PublicAddress | None:
    """None if only this machine can reach it. `page` is where the caller has the console open.

    It asks the system for its own addresses, and sends nothing.
    """
    if settings.public_url:
        return PublicAddress(f"{settings.public_url}/", "setting")
    with contextlib.suppress(ValueError):
        parts = urlsplit(page or "")
        if parts.scheme in ("http", "https") and _reaches_others(parts.hostname or "localhost"):
            return PublicAddress(f"{parts.scheme}://{parts.netloc}{parts.path or '/'}", "page")
    everywhere = {"0.0.0.0": socket.AF_INET, "::": socket.AF_INET6}.get(settings.host)
    hosts = _own_addresses(everywhere) if everywhere else [settings.host]
    if host := next(filter(_reaches_others, hosts), None):
        return PublicAddress(f"http://{f'[{host}]' if ':' in host else host}:{port}/", "network")
    return None


def _own_addresses(family: socket.AddressFamily) -> Iterator[str]:
    states = psutil.net_if_stats()
    for name, addresses in psutil.net_if_addrs().items():
        if name in states and states[name].isup and not name.startswith(_INTERNAL):
            yield from (address.address for address in addresses if address.family == family)


def _reaches_others(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower().rstrip(".").rpartition(".")[2] != "localhost"
    return not (address.is_loopback or address.is_link_local or address.is_unspecified)
