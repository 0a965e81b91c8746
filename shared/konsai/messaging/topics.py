"""The topics' names. Every message but the compacted topics' is keyed by area."""

INTAKE = "konsai.intake"
REPORTS = "konsai.reports"
COMMANDS = "konsai.commands"
COALITIONS = "konsai.coalitions"

DECISIONS = "konsai.decisions"
PLANS = "konsai.plans"
FARES = "konsai.fares"
DEAD_LETTERS = "konsai.dead-letters"

AREAS = "konsai.areas"
KEYS = "konsai.keys"
DAYS = "konsai.days"

CONSUMED = (INTAKE, REPORTS, COMMANDS, COALITIONS)
ANNOUNCED = (DECISIONS, PLANS, FARES, DEAD_LETTERS)
COMPACTED = (AREAS, KEYS, DAYS)
ALL = CONSUMED + ANNOUNCED + COMPACTED

# The consumer group that reads each topic. A deployment's offsets are kept under these names.
GROUP_OF = {
    INTAKE: "konsai.request-ingest",
    REPORTS: "konsai.route-logger",
    COMMANDS: "konsai.matching-engine",
    COALITIONS: "konsai.fairness-evaluator",
}
