import os
import signal
import stat
import subprocess
import sys

import psutil
import pytest
import redis

from konsai.model.errors import InputError
from konsai_services.embedded.data_folder import FolderInUseError, running_url
from konsai_services.embedded.local_stack.ports import free_port
from konsai_services.embedded.valkey import EmbeddedValkey
from tests.integration.waiting import alive, until

OWNER = """
import sys, pathlib, redis
from konsai_services.embedded.valkey import EmbeddedValkey
valkey = EmbeddedValkey(pathlib.Path(sys.argv[1]))
redis.Redis.from_url(valkey.start()).set("booking", "kept")
print(valkey.pid, flush=True)
sys.stdin.read()
"""


def read(url, key):
    try:
        with redis.Redis.from_url(url) as client:
            return client.get(key)
    except redis.ConnectionError:
        return None


@pytest.mark.parametrize("name", ["data", '南牧村 "a" %20?#', "long" * 40])
def test_data_survives_a_restart_in_a_folder_of_any_name(tmp_path, name):
    with EmbeddedValkey(tmp_path / name) as valkey, redis.Redis.from_url(valkey.url) as client:
        client.set("booking", "kept")
    with EmbeddedValkey(tmp_path / name) as valkey:
        assert read(valkey.url, "booking") == b"kept"


def test_the_server_is_private_and_syncs_every_write(tmp_path):
    with EmbeddedValkey(tmp_path / "d") as valkey, redis.Redis.from_url(valkey.url) as client:
        assert stat.S_IMODE(valkey.folder.stat().st_mode) == 0o700
        assert psutil.Process(valkey.pid).net_connections("inet") == []
        assert client.config_get("appendfsync") == {"appendfsync": "always"}


def test_a_folder_has_one_owner_at_a_time(tmp_path):
    with EmbeddedValkey(tmp_path) as first:
        with pytest.raises(FolderInUseError, match="in use by another Konsai"):
            EmbeddedValkey(tmp_path).start()
        assert running_url(tmp_path) == first.url
    assert running_url(tmp_path) is None


def test_a_killed_server_comes_back_with_its_data(tmp_path):
    with EmbeddedValkey(tmp_path) as valkey, redis.Redis.from_url(valkey.url) as client:
        client.set("booking", "kept")
        killed = valkey.pid
        os.kill(killed, signal.SIGKILL)
        until(lambda: valkey.pid != killed, "a new server")
        assert until(lambda: read(valkey.url, "booking"), "its data") == b"kept"


def test_a_killed_owner_leaves_no_server_and_no_lock(tmp_path):
    command = [sys.executable, "-c", OWNER, str(tmp_path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
        server = int(owner.stdout.readline())
        owner.kill()
    assert running_url(tmp_path) is None
    with EmbeddedValkey(tmp_path) as valkey:
        assert read(valkey.url, "booking") == b"kept"
    until(lambda: not alive(server), "the first server to end")


def test_a_port_that_is_taken_is_an_error_and_not_another_servers_data(tmp_path):
    port = free_port()
    with EmbeddedValkey(tmp_path / "a", port=port), pytest.raises(InputError, match="in use"):
        EmbeddedValkey(tmp_path / "b", port=port).start()


def test_damaged_data_is_an_error_that_names_the_folder(tmp_path):
    with EmbeddedValkey(tmp_path) as valkey, redis.Redis.from_url(valkey.url) as client:
        client.set("booking", "kept")
    next(tmp_path.glob("appendonlydir/*.incr.aof")).write_text("not a log\n")
    with pytest.raises(InputError, match=f"{tmp_path.name}: Valkey did not start"):
        EmbeddedValkey(tmp_path).start()


def test_a_file_in_place_of_the_folder_is_an_error(tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(InputError, match="cannot be used for data"):
        EmbeddedValkey(tmp_path / "data").start()
