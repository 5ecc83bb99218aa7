"""A large seeded table of trips, as Parquet for the job and as CSV for the command."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

# Spark packs small files into one partition for each core.
FILES = 8
# Each kind of fault is in one row of this many.
FAULT_SPACING = 30_011
# About 50 m.
DEGREES_OFF_THE_ROAD = 0.00045


def write(count, positions_file, parquet_folder, csv_file):
    """Writes trips with ids from 1, which are their row numbers. Returns the ids of the bad ones.

    Every other trip is between vertices, and the rest are between positions near the roads.
    """
    random = np.random.default_rng(1)
    positions = np.loadtxt(positions_file, skiprows=1, usecols=(2, 3)) / 1e6
    ids = np.arange(1, count + 1)
    by_vertex = ids % 2 == 0
    is_unknown, is_far, is_null = (ids % FAULT_SPACING == offset for offset in (100, 200, 300))

    columns = {"trip_id": ids}
    for end in ("from", "to"):
        nodes = random.integers(len(positions), size=count)
        offsets = random.uniform(-DEGREES_OFF_THE_ROAD, DEGREES_OFF_THE_ROAD, (count, 2))
        points = (positions[nodes] + offsets).round(6)
        points[is_far] += 30
        has_vertex = (by_vertex | is_unknown) & ~is_far & ~is_null
        has_point = ~has_vertex & ~is_null
        vertices = np.where(is_unknown, 99_999_999, nodes + 1)
        columns[f"{end}_vertex"] = pa.array(vertices, mask=~has_vertex)
        columns[f"{end}_lon"] = pa.array(points[:, 0], mask=~has_point)
        columns[f"{end}_lat"] = pa.array(points[:, 1], mask=~has_point)
    # Quarters add up exactly, in any order.
    columns["cars"] = random.integers(1, 40, size=count) / 4
    table = pa.table(columns)

    pyarrow.csv.write_csv(table, csv_file)
    Path(parquet_folder).mkdir()
    share = -(-count // FILES)
    for number in range(FILES):
        pq.write_table(table.slice(number * share, share), f"{parquet_folder}/{number}.parquet")
    return set(ids[is_unknown | is_far | is_null].tolist())
