"""Seeded properties: any dialect reads back as written, and any text is read or refused."""

import collections
import csv
import datetime
import io
import random
import warnings

import numpy as np
import pandas as pd
import pytest

import dvsweep

# Each input's titles, and its units with their sizes in its own.
COLUMNS = {
    "target": (["target", "Destination", "Arrival Planet"], {}),
    "departure": (["departure", "Launch Date", "DEP_DATE", "departureEpoch"], {}),
    "cruise_time": (["cruise_time", "TOF", "Time of Flight"], {"days": 86400, "h": 3600, "s": 1}),
}
DATES = [
    "%Y-%m-%dT%H:%M:%S",
    "%Y-%m-%d %H:%M",
    "%d %b %Y %H:%M:%S.000",
    "A.D. %Y-%b-%d %H:%M:%S.0000",
    "%Y-%jT%H:%M:%S",
    "%B %d, %Y %I:%M %p",
]
NAMES = ["Cérès", "Plan B", "a,b", "x;y", "007", "No. 5", "it's", "3.5"]


def random_cases(rng):
    start = datetime.datetime(2020, 1, 1)
    return [
        {
            "name": rng.choice(NAMES[:4] if row == 0 else NAMES),
            "target": rng.choice(["mars", "venus"]),
            "departure": start + datetime.timedelta(minutes=rng.randrange(5_000_000)),
            "cruise_time": (rng.randrange(400, 1600) / 4 + 1 / 32) * 86400,
        }
        for row in range(rng.randint(1, 6))
    ]


def random_rows(rng, cases, decimal_comma):
    unit, size = rng.choice(list(COLUMNS["cruise_time"][1].items()))
    form, number = rng.choice([*DATES, "MJD"]), rng.choice(["{:.6f}", "{:.10e}", "{:+.10E}"])
    titles = {name: rng.choice(titles) for name, (titles, _) in COLUMNS.items()} | {"name": "Name"}
    place = rng.choice(["{} [{}]", "{} ({})", "{}_{}", "{}（{}）", "above", "below"])
    if "{" in place:
        titles["cruise_time"] = place.format(titles["cruise_time"], unit)
    exponent = rng.choice("ED")

    def cells(case):
        days = (case["departure"] - datetime.datetime(1858, 11, 17)) / datetime.timedelta(1)
        time = number.format(case["cruise_time"] / size).replace("E", exponent)
        return case | {
            "target": case["target"].title(),
            "departure": f"MJD {days:.8f}" if form == "MJD" else case["departure"].strftime(form),
            "cruise_time": time.replace(".", ",") if decimal_comma else time,
        }

    units = dict.fromkeys(titles, "-") | {"cruise_time": unit}
    head = {"above": [units, titles], "below": [titles, units]}.get(place, [titles])
    order = rng.sample(list(titles), len(titles))
    return [[row[name] for name in order] for row in (*head, *map(cells, cases))]


def as_lines(rng, rows, delimiter):
    if delimiter == " ":
        widths = [max(map(len, column)) + rng.randint(2, 5) for column in zip(*rows, strict=True)]
        pad = rng.choice([str.ljust, str.rjust])
        return ["".join(map(pad, row, widths)) for row in rows]
    quoting, text = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    return text.getvalue().splitlines()


def write_randomly(rng, cases, path):
    delimiter = rng.choice([",", ";", "\t", "|", " ", " ", "book"])
    rows = random_rows(rng, cases, delimiter in (";", "\t") and rng.random() < 0.5)
    if delimiter == "book":
        with path.open("wb") as file:
            options = {"header": False, "index": False, "startrow": rng.randint(0, 3)}
            return pd.DataFrame(rows).to_excel(file, engine="openpyxl", **options)
    lines = as_lines(rng, rows, delimiter)
    for _ in range(rng.randint(0, 2)):
        lines.insert(rng.randint(0, len(lines)), rng.choice(["", "# checked, twice", '# a "note']))
    lines = rng.choice([[], ["Options for the target review", ""]]) + lines
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    return path.write_bytes(rng.choice(["\n", "\r\n"]).join(lines).encode(encoding))


@pytest.mark.parametrize("seeds", range(3))
def test_a_random_table_in_a_random_dialect_reads_back(table, folder, seeds):
    for seed in range(100 * seeds, 100 * seeds + 100):
        rng = random.Random(seed)
        write_randomly(rng, cases := random_cases(rng), folder / "t")
        result = table(folder / "t", dvsweep.launch_window)
        assert not result.said or result.said.endswith("below_surface"), seed
        for name in cases[0]:
            expected = np.array([case[name] for case in cases], result[name].dtype)
            np.testing.assert_array_equal(result[name], expected, f"seed {seed}")


PIECES = [*'#",;|\t\n\n()[]-+.:/%$ ', "1e999", "D9", "nan", "JD", "UTC", "km^9", "∞", "\0", "  "]


def mutated(rng, text):
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice([*PIECES, ""]) + text[at + rng.choice([0, 0, 1, 9]) :]
    return text


def test_a_damaged_table_or_value_is_read_or_refused(folder):
    solved, refused = collections.Counter(), collections.Counter()
    for seed in range(400):
        rng = random.Random(seed)
        rows = random_rows(rng, random_cases(rng), False)
        text = "\n".join(as_lines(rng, rows, rng.choice(",; ")))
        (folder / "t.csv").write_text(mutated(rng, text), "utf-8")
        date, time = mutated(rng, "2020-07-30 11:50"), mutated(rng, "200 days")
        for damaged, inputs in {
            "table": {"cases": "t.csv"},
            "date": {"target": "mars", "departure": date, "cruise_time": 1e7},
            "time": {"target": "mars", "departure": "2020-07-30", "cruise_time": time},
        }.items():
            try:
                with warnings.catch_warnings(action="ignore"):
                    result = dvsweep.launch_window(**inputs)
            except dvsweep.InputError:
                refused[damaged] += 1
            else:
                assert (np.isfinite(result.c3) == (result.status == 0)).all(), seed
                solved[damaged] += bool((result.status == 0).any())
    # Damage to a table often misses what matters, but seldom leaves a short value readable.
    assert solved["table"] >= 100 and solved["date"] >= 3 and solved["time"] >= 3
    assert min(refused[damaged] for damaged in ("table", "date", "time")) >= 100
