"""A delivery day with lat/lon positions as a PyVRP model.

PyVRP has no cost per unit loaded, so it plans without that part, which `cellroute check` then adds.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray

Record = dict[str, Any]
EARTH_RADIUS = 6_371_008.8
NO_LIMIT = 10**7


def hours(record: Record) -> tuple[int, int]:
    def seconds(clock: str) -> int:
        hour, minute, second = [*map(int, clock.split(":")), 0][:3]
        return 3600 * hour + 60 * minute + second

    start, end = record.get("window", ["0:00", "2000:00"])
    return seconds(start), seconds(end)


def metres(places: list[Record], detour: float) -> NDArray[np.float64]:
    north, east = (np.radians([[place[key]] for place in places]) for key in ("lat", "lon"))
    points = np.hstack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    chords = np.linalg.norm(points[:, None] - points[None], axis=2)
    return np.asarray(np.floor(2 * EARTH_RADIUS * np.arcsin(chords / 2) * detour + 0.5))


def solve_day(day: Record, seconds: float, seed: int) -> Record:
    """PyVRP's plan, in cellroute's JSON."""
    depots, orders = day["depots"], day["orders"]
    places, docks = depots + orders, len(depots)
    distance = metres(places, day["travel"].get("detour", 1))
    duration = np.floor(distance * 3.6 / day["travel"]["speed_kmh"] + 0.5).astype(np.int64)
    # Money is counted in seconds of work, and a trip's cost is charged on the leg out of its depot.
    second = day["costs"]["per_hour"] / 3600
    money = distance * day["costs"]["per_km"] / 1000
    for index, depot in enumerate(depots):
        money[index, docks:] += depot.get("cost_per_trip", 0)

    alike: dict[str, list[Record]] = defaultdict(list)
    for vehicle in day["vehicles"]:
        alike[repr(vehicle | {"id": None})].append(vehicle)
    fleets = list(alike.values())
    sizes = sorted({fleet[0].get("size", 0) for fleet in fleets})
    limits = np.array([place.get("max_vehicle_size", np.inf) for place in places])
    barred = [(limits < size)[None] & ~np.eye(len(places), dtype=bool) for size in sizes]
    homes = [depot["id"] for depot in depots]

    def vehicle_type(fleet: list[Record]) -> pyvrp.VehicleType:
        model, size = fleet[0], fleet[0].get("size", 0)
        return pyvrp.VehicleType(
            num_available=len(fleet),
            capacity=[model.get("capacity", NO_LIMIT), model.get("max_stops", NO_LIMIT)],
            start_depot=homes.index(model["depot"]),
            # A second copy of each depot takes the return, which needs no loading and has no window.
            end_depot=docks + homes.index(model["depot"]),
            fixed_cost=round(model.get("fixed_cost", 0) / second),
            tw_early=hours(model)[0],
            tw_late=hours(model)[1],
            unit_duration_cost=1,
            profile=sizes.index(size),
            reload_depots=np.flatnonzero(limits[:docks] >= size).tolist(),
            max_reloads=model.get("max_trips", 1) - 1,
        )

    def client(index: int, order: Record) -> pyvrp.Client:
        service = round(60 * order.get("service_minutes", 0))
        return pyvrp.Client(docks + index, [order.get("quantity", 0), 1], [0, 0], service, *hours(order))

    def dock(index: int, depot: Record) -> pyvrp.Depot:
        return pyvrp.Depot(index, *hours(depot), round(60 * depot.get("load_minutes", 0)))

    prices: Any = np.rint(money / second).astype(np.int64)
    durations: list[Any] = [np.where(closed, NO_LIMIT // 10, duration) for closed in barred]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(place["lon"], place["lat"]) for place in places],
        clients=[client(index, order) for index, order in enumerate(orders)],
        depots=[*(dock(index, depot) for index, depot in enumerate(depots)), *map(pyvrp.Depot, range(docks))],
        vehicle_types=[vehicle_type(fleet) for fleet in fleets],
        distance_matrices=[prices for _ in sizes],
        duration_matrices=durations,
    )
    routes = []
    for route in pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False).best.routes():
        trips: list[Record] = []
        for stop in route.schedule()[:-1]:
            if stop.is_depot():
                trips.append({"depot": homes[stop.idx], "stops": []})
            else:
                trips[-1]["stops"].append({"order": orders[stop.idx]["id"]})
        loaded = [trip for trip in trips if trip["stops"]]
        routes.append({"vehicle": fleets[route.vehicle_type()].pop()["id"], "trips": loaded})
    return {"routes": routes}
