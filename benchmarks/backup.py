"""How long a backup and a restore take, and how long a backup keeps other callers waiting.

The store is one real village day, copied to 90 past and 20 coming dates of each area.
"""

import argparse
import asyncio
import datetime as dt
import tempfile
import time
from pathlib import Path

import redis

from konsai import example
from konsai.messaging.store import keys
from tests.integration.deployments import REPLAYING, Embedded
from tests.integration.replay import lines_of, over_http

_DAYS = range(-90, 20)


def fill(deployment: Embedded, areas: int) -> tuple[str, int]:
    """A key of a coming day, and how many requests there are."""
    area = deployment.operator.open_area()
    over_http(deployment, area, lines_of(example.REQUESTS))
    requests = len(deployment.operator.priced_day(area, example.DATE)["decisions"])
    dates = [dt.date.today() + dt.timedelta(days=days) for days in _DAYS]
    with deployment.redis() as client:
        entry = client.hvals(keys.BOOKINGS.of(area))[0]
        for name in (f"copy-{n}" for n in range(areas)):
            pipeline = client.pipeline(transaction=False)
            for date in dates:
                for pair in zip(
                    keys.of_day(area, example.DATE), keys.of_day(name, date), strict=True
                ):
                    pipeline.copy(*pair)
                entries = {f"{date}-{n}": entry for n in range(requests)}
                pipeline.hset(keys.BOOKINGS.of(name), mapping=entries)
            pipeline.execute()
    return keys.META.of(name, dates[-1]), requests * len(dates) * areas


async def longest_wait(client: redis.Redis, key: str, work: asyncio.Future[object]) -> float:
    """Of writes to a coming day, one after another until the work is done."""
    longest = 0.0
    while not work.done():
        began = time.perf_counter()
        client.hset(key, "touched", began)
        longest = max(longest, time.perf_counter() - began)
        await asyncio.sleep(0.01)
    return longest


async def measure(areas: int, folder: Path) -> str:
    file = folder / "backup"
    with Embedded(folder / "from", REPLAYING | {"KONSAI_BACKUPS_KEPT": "0"}) as source:
        key, requests = fill(source.up(), areas)
        with source.redis() as client:
            stored, began = client.info("memory")["used_memory"], time.perf_counter()
            backup = asyncio.ensure_future(asyncio.to_thread(source.konsai, "backup", file))
            waited_s = await longest_wait(client, key, backup)
        backup.result().check_returncode()
        backup_s = time.perf_counter() - began
    with Embedded(folder / "to", {}) as target:
        began = time.perf_counter()
        target.konsai("restore", file).check_returncode()
    return (
        f"| {areas} | {requests:,} | {stored / 1e6:,.0f} MB | {backup_s:.1f} s "
        f"| {waited_s * 1000:,.0f} ms | {file.stat().st_size / 1e6:,.1f} MB "
        f"| {time.perf_counter() - began:.1f} s |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", type=int, nargs="*", default=[1, 50])
    print("| Areas | Requests | In Redis | Backup | Longest wait of a write | File | Restore |")
    for areas in parser.parse_args().areas:
        with tempfile.TemporaryDirectory(prefix="konsai-") as folder:
            print(asyncio.run(measure(areas, Path(folder))), flush=True)


if __name__ == "__main__":
    main()
