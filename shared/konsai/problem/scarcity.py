"""Which vehicles to keep free, when others would do as well."""

from collections.abc import Sequence

from konsai.model.vehicle import Vehicle


def scarcities(vehicles: Sequence[Vehicle]) -> dict[str, int]:
    """Ranks the vehicles from 0 up, by what each holds that some other does not.

    A place counts the more, the fewer of its kind there are: the only wheelchair place outweighs
    any number of extra seats.
    """
    scores = dict.fromkeys((vehicle.id for vehicle in vehicles), 0.0)
    for kind in sorted({kind for vehicle in vehicles for kind in vehicle.capacity}):
        places = {vehicle.id: vehicle.capacity.get(kind, 0) for vehicle in vehicles}
        least, total = min(places.values()), max(1, sum(places.values()))
        for name, held in places.items():
            scores[name] += (held - least) / total**2
    ranks = {score: rank for rank, score in enumerate(sorted(set(scores.values())))}
    return {name: ranks[score] for name, score in scores.items()}
