"""Power curves as vendors and wind farm programs write them. All turbines here are made up."""

import pytest

from apps.tabular import Choices, TableError, read_power_curve

from .samples import column, fault_file, has_note, problem, xlsx

SPEEDS = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 25]
POWERS = [11, 95, 230, 420, 690, 1040, 1450, 1790, 1950, 2000, 2000]
CURVE = list(zip(SPEEDS, POWERS, strict=True))
DENSITY = "air_density_kgm3"


def read(source, **choices):
    return read_power_curve(source, choices=Choices(**choices))


def curve(reading):
    assert reading.problems == []
    return [tuple(row.values.values()) for row in reading.rows]


def table(header="Wind speed (m/s);Power (kW)", separator=";", factor=1):
    return f"{header}\n" + "".join(f"{speed}{separator}{power * factor}\n" for speed, power in CURVE)


def joined(values, separator):
    return separator.join(map(str, values))


def wtg(*densities, cut_out=25):
    def performance(density):
        points = "".join(
            f'<DataPoint WindSpeed="{speed}" PowerOutput="{power * 1000 * density / 1.225:.1f}"/>\n'
            for speed, power in CURVE
        )
        return (
            f'<PerformanceTable AirDensity="{density}"><StartStopStrategy HighSpeedCutOut="{cut_out}"/>'
            f"<DataTable>{points}</DataTable></PerformanceTable>"
        )

    tables = "".join(map(performance, densities))
    return f'<?xml version="1.0" encoding="UTF-16"?>\n<WindTurbineGenerator>{tables}</WindTurbineGenerator>'


@pytest.mark.parametrize(
    "title",
    [
        "# Air density: 1.12 kg/m3",
        "Air density (kg/m³);1,12",
        "Air density [kg/m^3] = 1.120",
        "Power curve of the T90 at 1.12 kg/m³, mode 0",
        "Luftdichte 1,12 kg/m³",
        "Standardluftdichte: 1,12",
        "Densidad del aire;1,12;kg/m3",
        "Masse volumique de l'air : 1,12 kg.m-3",
        "Luftens massefylde 1,12",
        "rho=1.12",
        "Air density at 15 °C: 1.12",
        "Power density 315 W/m2\nρ = 1.12",
    ],
)
@pytest.mark.parametrize("form", ["{title}\n{table}", "{table}\n# {title}\n"])
def test_a_stated_density_is_used(title, form):
    reading = read(form.format(title=title.replace("\n", ", "), table=table()))
    assert curve(reading) == CURVE
    assert reading.stated == {DENSITY: 1.12}
    assert has_note(reading, "density of 1.12")


@pytest.mark.parametrize(
    "source",
    [
        "# Luftdichte: 1,12 kg/m3\n" + table("Wind speed,Power", ","),
        table("Wind speed (m/s);Power (kW) at 1.12 kg/m³"),
        table("Wind speed (m/s);Power [kW], air density 1,12"),
        table("Wind speed (m/s);P_1.12 (kW)"),
        "Turbine;Hub height;Air density\nT90;80;1,12\n\n" + table(),
        "Speed;Power (kW);Air density\n" + "".join(f"{speed};{power};1,12\n" for speed, power in CURVE),
        f"Air density,1.12\nSpeed,{joined(SPEEDS, ',')}\nPower (kW),{joined(POWERS, ',')}\n",
    ],
)
def test_other_places_for_the_density(source):
    reading = read(source)
    assert curve(reading) == CURVE
    assert reading.stated == {DENSITY: 1.12}


@pytest.mark.parametrize("heading", ["Power V1.2 (kW)", "Power mode 1.10 (kW)", "Power GE 1.5 (kW)"])
def test_a_version_in_the_heading_is_no_density(heading):
    assert read(table(f"Speed;{heading}")).stated == {}


def test_columns_for_other_densities_than_the_standard_are_a_question():
    assert "Choose the column" in problem(read("Wind speed;0.95;1.0\n3;110;120\n4;950;990\n"))


def test_a_row_of_units_with_one_letter():
    assert column(read(table("Speed;Power\n;W")), "power_kw")[-1] == 2


def test_a_curve_without_a_density_states_none():
    assert read("T90, 2.0 MW, mode 1.1\n" + table()).stated == {}


@pytest.mark.parametrize(
    "title", ["Standard 1.225 kg/m3, site 1.12 kg/m3", "Air density: 0.0765 lb/ft3", "Density 1.1-1.3"]
)
def test_a_doubtful_density_is_a_question(title):
    assert problem(read(f"{title}\n{table()}")).endswith("Give the air density that the curve holds for.")
    assert read(f"{title}\n{table()}", air_density_kgm3=1.12).stated == {DENSITY: 1.12}


def test_a_given_density_that_contradicts_the_file_is_noted():
    reading = read(fault_file("curve_density_above.txt"), air_density_kgm3=1.225)
    assert reading.stated == {DENSITY: 1.225}
    assert has_note(reading, "states an air density of 1.12", "1.225")


@pytest.mark.parametrize(
    "header",
    [
        "Air density (kg/m³)\nWind speed (m/s);1,10;1,225",
        "Speed;Power 1.10 kg/m3 (kW);Power 1.225 kg/m3 (kW)",
    ],
)
def test_of_a_column_for_each_density_the_standard_or_the_given_one_is_read(header):
    text = f"{header}\n" + "".join(f"{speed};{power - 5};{power}\n" for speed, power in CURVE)
    assert curve(read(text)) == CURVE
    assert read(text).stated == {DENSITY: 1.225}
    assert curve(read(text, air_density_kgm3=1.1))[0] == (3, 6)
    assert read(text, columns={1: "power_kw"}).stated == {DENSITY: 1.1}
    assert "Choose the column" in problem(read(text, air_density_kgm3=1.0))


def test_rows_for_several_densities_are_a_question():
    rows = [
        f"{rho};{speed};{power * factor}\n" for rho, factor in ((1.0, 1), (1.2, 2)) for speed, power in CURVE
    ]
    text = "Density;Speed;Power (kW)\n" + "".join(rows)
    assert "several air densities: 1 and 1.2" in problem(read(text))
    assert curve(read(text, air_density_kgm3=1.0)) == CURVE


def test_a_sheet_named_after_its_density():
    rows = [("Speed (m/s)", "Power (kW)"), *CURVE]
    assert read(xlsx(**{"rho 1.12": rows})).stated == {DENSITY: 1.12}


def test_a_power_without_a_unit_is_read_in_kilowatts_aloud():
    reading = read(fault_file("curve_small_turbine_watts.csv"))
    assert has_note(reading, "no unit", "kW")
    assert has_note(reading, "2400 kW", "If the file is in W")


def test_the_unit_of_the_power_can_be_chosen():
    assert column(read(fault_file("curve_small_turbine_watts.csv"), units={1: "W"}), "power_kw")[-1] == 2.4


@pytest.mark.parametrize(
    ("title", "factor", "highest_kw"),
    [
        ("Rated power: 2 kW", 1, 2),
        ("Breeze 1900 W", 1, 2),
        ("Rotor diameter (m);3,7", 1, 2),
        ("Power in W", 1, 2),
        ("T90, 2 MW", 1, 2000),
        ("Rotordurchmesser 90 m", 1, 2000),
        ("T90, 2 MW", 0.001, 2000),
        ("", 1000, 2000),
    ],
)
def test_the_turbines_size_settles_the_unit(title, factor, highest_kw):
    reading = read(f"{title}\n" + table("wind_speed;power", factor=factor))
    assert column(reading, "power_kw")[-1] == highest_kw


def test_two_that_may_be_kilowatts_or_megawatts_is_a_question():
    assert "Choose its unit" in problem(read(table("wind_speed;power", factor=0.001)))


@pytest.mark.parametrize(
    "source",
    [
        fault_file("curve_in_rows.csv"),
        f"T90\n\nWindgeschwindigkeit;m/s;{joined(SPEEDS, ';')}\nLeistung;kW;{joined(POWERS, ';')}\n",
        f"Wind speed (m/s) {joined(SPEEDS, ' ')}\nPower (kW) {joined(POWERS, ' ')}",
        f";v;{joined(SPEEDS, ';')}\n;Ct;{joined([0.8] * 11, ';')}\n;P [kW];{joined(POWERS, ';')}\n",
        f"Speed,{joined(SPEEDS[:6], ',')}\nkW,{joined(POWERS[:6], ',')}\n\n"
        f"Speed,{joined(SPEEDS[6:], ',')}\nkW,{joined(POWERS[6:], ',')}\n",
    ],
)
def test_a_curve_in_rows(source):
    reading = read(source)
    assert curve(reading) == CURVE
    assert has_note(reading, "in rows")


@pytest.mark.parametrize("mark", [",", "."])
def test_thousands_marks_among_whole_numbers(mark):
    rows = "".join(f"{speed};{power:,}\n".replace(",", mark) for speed, power in CURVE)
    reading = read(f"Speed (m/s);Power (kW)\n{rows}")
    assert curve(reading) == CURVE
    assert has_note(reading, "was read as 1040")


def test_a_fault_in_rows_names_its_column():
    assert problem(read("Speed,3,4,5\nPower (kW),11,9x,230\n")).startswith('Column 3, "Power (kW)": "9x"')


def test_blocks_side_by_side_are_one_curve():
    left = [f"{speed};{power}" for speed, power in CURVE[:6]]
    right = [f"{speed};{power}" for speed, power in CURVE[6:]] + [";"]
    rows = "".join(f"{one};;{other}\n" for one, other in zip(left, right, strict=True))
    assert curve(read(f"Speed;Power;;Speed;Power\nm/s;kW;;m/s;kW\n{rows}")) == CURVE


def test_two_curves_side_by_side_are_a_question():
    rows = "".join(f"{speed};{power};{speed};{power + 1}\n" for speed, power in CURVE)
    assert "Choose the column" in read(f"Speed;Power;Speed;Power\n{rows}").problems[0]


def test_a_line_of_settings_among_the_points_is_noted():
    reading = read("T90\n80 90\n3 11\n4 95\n5 230\n", columns={0: "speed_mps", 1: "power_kw"})
    assert has_note(reading, "Line 3: the speed is below")


@pytest.mark.parametrize(
    "source", [fault_file("turbine_a.wtg"), wtg(1.225).encode("utf-16"), wtg(1.0, 1.225)]
)
def test_a_wtg_file(source):
    reading = read(source)
    assert curve(reading) == CURVE
    assert reading.stated == {DENSITY: 1.225}
    assert has_note(reading, "WAsP")


def test_the_tables_of_a_wtg_file_are_chosen_as_sheets_or_by_density():
    source = wtg(1.0, 1.1)
    assert "Choose the sheet" in problem(read(source))
    assert read(source, sheet="1.1 kg/m³").stated == {DENSITY: 1.1}
    assert read(source, air_density_kgm3=1.0).sheet == "1.0 kg/m³"


def test_two_modes_at_one_density_are_a_question():
    assert read(wtg(1.225, 1.225)).sheets == ["1.225 kg/m³", "1.225 kg/m³, table 2"]
    assert "Choose the sheet" in problem(read(wtg(1.225, 1.225)))


def test_a_wtg_curve_ends_at_its_cut_out_speed():
    reading = read(wtg(1.225, cut_out=20))
    assert curve(reading) == CURVE[:-1]
    assert has_note(reading, "cut-out speed of 20")


def test_a_fault_in_a_wtg_file_names_its_point():
    assert problem(read(wtg(1.225).replace('"95000.0"', '"x"'))).startswith('Point 2, "Power (W)"')


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (wtg(1.225)[:-30], "not well-formed"),
        (wtg(), "no PerformanceTable"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><WindTurbineGenerator >&b;</WindTurbineGenerator>', "document type"),
        (wtg(*[1.2] * 51), "more than 50 tables"),
    ],
    ids=["cut off", "empty", "entities", "too many"],
)
def test_a_damaged_wtg_file(source, cause):
    with pytest.raises(TableError, match=cause):
        read(source)


@pytest.mark.parametrize("form", ['"{}"', "{}"])
def test_a_pow_file(form):
    powers = [0, 0, *POWERS[:-1], *[2000] * 8, *[0] * 10]
    lines = ["T90 2000kW (made up)", 90, 0, 20, 2.5, *powers, "Notes\non 2 lines"]
    reading = read("".join(form.format(line) + "\r\n" for line in lines).encode())
    assert curve(reading) == list(enumerate(powers[:20], start=1))
    assert has_note(reading, ".pow", "20 m/s")


@pytest.mark.parametrize("start", [0, 1, 3])
def test_two_columns_of_whole_numbers_are_no_pow_file(start):
    points = [(speed, min(speed**3, 2000)) for speed in range(start, 41)]
    assert (
        curve(read("Speed,Power (kW)\n" + "".join(f"{speed},{power}\n" for speed, power in points))) == points
    )


@pytest.mark.parametrize(
    "title",
    [
        "Air density at 1500 m: 1.15 kg/m3",
        "Air density acc. to IEC 61400-12: 1.15",
        "Air dens.: 1.15",
        "Luchtdichtheid 1,15",
        "Densità dell'aria: 1,15",
    ],
)
def test_the_density_is_found_among_other_words_and_numbers(title):
    assert read(f"{title}\n{table()}").stated == {DENSITY: 1.15}


def test_a_pressure_is_no_density():
    assert curve(read(f"Standard air density, 15 °C, 1013 hPa\n{table()}")) == CURVE


@pytest.mark.parametrize("title", ["Rated power: 2000 watts", "Rated power (W);2000", "rated_power_W=2000"])
def test_other_ways_to_write_a_rating_in_watts(title):
    assert max(column(read(f"{title}\n{table('Wind speed;Power')}"), "power_kw")) == 2


@pytest.mark.parametrize("title", ["Rated power (MW);2.0;Rotor;90", "Survival speed (mph): 134 or more"])
def test_a_settings_unit_is_not_the_columns(title):
    assert curve(read(f"{title}\n{table('Wind speed;Power')}")) == CURVE


@pytest.mark.parametrize("mark", ".,")
def test_the_speeds_decimal_mark_may_set_off_the_powers_thousands(mark):
    lines = [f"{speed:.1f};{power:_}\n".replace(".", mark).replace("_", mark) for speed, power in CURVE]
    reading = read("Wind speed (m/s);Power (kW)\n" + "".join(lines))
    assert curve(reading) == CURVE
    assert has_note(reading, "was read as 1040")
