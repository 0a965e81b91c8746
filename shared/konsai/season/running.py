"""An experiment from its beginning to its findings."""

from konsai.model.area import Area
from konsai.season.experiment import Experiment, plan_of
from konsai.season.findings import Findings, Ring, compare, figures_of
from konsai.season.places import RINGS
from konsai.season.workers import Progress, play_all


def run_season(
    area: Area, experiment: Experiment, *, jobs: int = 1, progress: Progress = lambda *_: None
) -> Findings:
    """Plays every run in up to `jobs` processes. Raises InputError before any is begun."""
    village, contrasts, trials, left_out = plan_of(area, experiment)
    runs, places = play_all(village, trials, jobs, progress), village.places
    return Findings(
        area=area.id,
        currency=area.tariff.currency,
        people=experiment.people,
        first_date=village.dates[0],
        last_date=village.dates[-1],
        seeds=sorted({trial.seed for trial in trials}),
        effort=experiment.effort,
        behaviour=experiment.behaviour,
        places={"centre": [places.centre], **places.destinations},
        rings=[Ring(name=n, up_to_m=m) for n, m in zip(RINGS, places.ring_ends_m, strict=True)],
        left_out=left_out,
        setups=[figures_of(runs, setup) for setup in dict.fromkeys(t.setup for t in trials)],
        comparisons=[compare(runs, contrast, experiment.assumptions) for contrast in contrasts],
        runs=runs,
    )
