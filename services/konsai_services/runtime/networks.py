"""Areas with their fastest paths, kept by the name of their definition."""

import zlib

from konsai.formats.json_text import decode_json
from konsai.model.area import Area
from konsai.problem.network import Network
from konsai_services.runtime.recently_used import RecentlyUsed

# In pairs of stops: two areas of the largest size, or some hundreds of villages.
_CAPACITY = 8_500_000
_LEAST_WEIGHT = 30_000


def build_network(compressed: bytes) -> Network:
    """Takes seconds for a large area. Raises InputError."""
    return Network(Area.parse(decode_json(zlib.decompress(compressed).decode())))


class Networks:
    def __init__(self) -> None:
        self._kept: RecentlyUsed[str, Network] = RecentlyUsed(_CAPACITY)

    def get(self, definition: str) -> Network | None:
        return self._kept.get(definition)

    def put(self, definition: str, network: Network) -> None:
        self._kept.put(definition, network, max(len(network.area.stops) ** 2, _LEAST_WEIGHT))
