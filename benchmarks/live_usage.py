"""The processor time and the memory that a deployment's processes use."""

import time
from collections import defaultdict

import psutil

from tests.integration.deployments import Deployment, OnKafka


def memory_of(deployment: Deployment) -> dict[str, int]:
    """Each service's resident bytes, with its Python workers."""
    return {
        name: sum(process.memory_info().rss for process in _family(service.process.pid))
        for name, service in deployment.services.items()
    }


def stored_bytes(deployment: Deployment) -> int:
    with deployment.redis() as redis:
        return redis.info("memory")["used_memory"]


def processor_seconds(deployment: Deployment) -> dict[str, float]:
    """So far, for each service, the pricing process, the brokers and this process's callers."""
    seconds: dict[str, float] = defaultdict(float)
    for name, service in deployment.services.items():
        own, *workers = _family(service.process.pid)
        seconds[name] = sum(own.cpu_times()[:2])
        seconds["pricing"] += sum(sum(worker.cpu_times()[:2]) for worker in workers)
    with deployment.redis() as redis:
        used = redis.info("cpu")
        seconds["Redis"] = used["used_cpu_sys"] + used["used_cpu_user"]
    if isinstance(deployment, OnKafka):
        seconds["Kafka"] = sum(psutil.Process(deployment.brokers.kafka.pid).cpu_times()[:2])
    seconds["callers"] = time.process_time()
    return seconds


def _family(pid: int) -> list[psutil.Process]:
    service = psutil.Process(pid)
    return [service, *(child for child in service.children() if child.exe() == service.exe())]
