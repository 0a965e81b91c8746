import stat

import pytest
import redis

from konsai.messaging.store import keys
from konsai.model.errors import InputError
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery.backup_file import backup
from konsai_services.recovery.restore_file import restore_file
from konsai_services.runtime.settings import Settings
from tests.integration.deployments import REPLAYING, Embedded
from tests.integration.traffic import Traffic, ride


def folder_with(folder, *areas):
    with EmbeddedValkey(folder) as valkey, redis.Redis.from_url(valkey.url) as client:
        client.hset(keys.AREAS.key, mapping=dict.fromkeys(areas, 1))
    return Settings(data=folder)


def areas_in(folder):
    with EmbeddedValkey(folder) as valkey, redis.Redis.from_url(valkey.url) as client:
        return sorted(area.decode() for area in client.hkeys(keys.AREAS.key))


@pytest.fixture
def file(tmp_path):
    backup(folder_with(tmp_path / "source", "backed-up"), tmp_path / "backup")
    return tmp_path / "backup"


def test_a_backup_taken_under_traffic_is_whole_and_serves_again(embedded, tmp_path):
    file, noted = tmp_path / "backup", embedded.operator.open_area()
    embedded.operator.book(noted, ride(0) | {"contact": "090-0000-0000"})
    with Traffic(embedded) as traffic:
        traffic.wait_for_decisions()
        answered = len(traffic.bookings)
        taken = embedded.konsai("backup", file)
    assert taken.stdout.startswith("Backed up 3 areas"), taken.stderr
    traffic.audit()

    with Embedded(tmp_path / "elsewhere", REPLAYING) as copy:
        assert copy.konsai("restore", file).stdout.startswith("Restored 3 areas")
        copy.up()
        listed = copy.operator.settled("GET", f"/areas/{noted}/days/2030-04-01/requests")
        assert listed["requests"][0]["contact"] == "090-0000-0000"
        # What was answered after the backup began may be in it or not, and nothing by half.
        later = len(traffic.bookings) - answered
        traffic.bookings[answered:] = [(None, None)] * later
        traffic.reports.clear()
        traffic.audit(copy)


def test_a_backup_of_kafka_under_traffic_has_every_acknowledged_booking_once(stack, tmp_path):
    file = tmp_path / "backup"
    with Traffic(stack) as traffic:
        traffic.wait_for_decisions()
        answered = [body for status, body in traffic.bookings if status == 201]
        assert stack.konsai("backup", file).returncode == 0

    with Embedded(tmp_path / "elsewhere", REPLAYING) as copy:
        assert copy.konsai("restore", file).returncode == 0
        operator, area = copy.up().operator, traffic.area
        for decision in answered:
            assert operator.record(area, decision["request"]).get("promised") == (
                decision.get("promised")
            )
        paths = [f"/areas/{area}/requests/r{n}" for n in range(len(traffic.bookings))]
        taken = [n for n, path in enumerate(paths) if operator.patiently("GET", path).is_success]
        dates = operator.settled("GET", f"/areas/{area}/clock")["dates"]
        decided = [d["request"] for date in dates for d in operator.day(area, date)["decisions"]]
        assert sorted(decided) == sorted(f"r{n}" for n in taken)


def test_a_stopped_folder_is_backed_up_to_a_private_file(file, tmp_path):
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    restore_file(Settings(data=tmp_path / "new"), file)
    assert areas_in(tmp_path / "new") == ["backed-up"]


def test_a_backup_replaces_a_file_only_when_forced(file, tmp_path):
    other, before = folder_with(tmp_path / "other", "other"), file.read_bytes()
    with pytest.raises(InputError, match=r"exists.*--force"):
        backup(other, file)
    assert file.read_bytes() == before
    backup(other, file, force=True)
    assert file.read_bytes() != before


def test_a_restore_replaces_data_only_when_forced_and_keeps_it_aside(file, tmp_path):
    target = folder_with(tmp_path / "target", "precious")
    with pytest.raises(InputError, match=r"already holds data.*--force"):
        restore_file(target, file)
    assert areas_in(target.data) == ["precious"]

    said = restore_file(target, file, force=True)
    (aside,) = target.data.glob("replaced-*")
    assert str(aside) in said
    assert (areas_in(target.data), areas_in(aside)) == (["backed-up"], ["precious"])


def test_a_running_folder_is_never_restored_over(file, tmp_path):
    with EmbeddedValkey(tmp_path / "live"), pytest.raises(InputError, match="in use"):
        restore_file(Settings(data=tmp_path / "live"), file, force=True)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-10], "is damaged: it holds"),
        (lambda data: data + b"\n", "is damaged: it holds"),
        (lambda data: data[:-20] + bytes([data[-20] ^ 1]) + data[-19:], "checksum"),
        (lambda data: data[:30], "not a Konsai backup"),
        (lambda data: b"", "not a Konsai backup"),
        (lambda data: b"\xff\xfe" * 9000, "not a Konsai backup"),
        (lambda data: data.replace(b'"version":2', b'"version":3'), "later release"),
    ],
)
def test_a_damaged_file_is_refused_and_changes_nothing(file, tmp_path, damage, message):
    file.write_bytes(damage(file.read_bytes()))
    target = folder_with(tmp_path / "target", "precious")
    with pytest.raises(InputError, match=f"backup: .*{message}"):
        restore_file(target, file, force=True)
    assert areas_in(target.data) == ["precious"]


def test_what_cannot_be_copied_is_named(file, tmp_path):
    source = Settings(data=tmp_path / "source")
    with pytest.raises(InputError, match="misspelt: holds no data"):
        backup(Settings(data=tmp_path / "misspelt"), tmp_path / "new")
    with pytest.raises(InputError, match="new: cannot be written"):
        backup(source, tmp_path / "no-folder" / "new")
    with pytest.raises(InputError, match=r"KONSAI_REDIS: .*absent\.sock"):
        backup(Settings(data=source.data, redis=f"unix://{tmp_path}/absent.sock"), tmp_path / "new")
    with pytest.raises(InputError, match="absent: No such file"):
        restore_file(Settings(data=tmp_path / "target"), tmp_path / "absent")
    assert not (tmp_path / "misspelt").exists()
    assert not (tmp_path / "target").exists()
