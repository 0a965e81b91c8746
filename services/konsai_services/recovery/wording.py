"""What the recovery commands say in common."""

RESTORE_LOCK = "restoring the store or copying it to Kafka"
CUT_SHORT = "the restore of a backup was cut short: run `konsai restore FILE --force` again"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
