"""Loggers' series, step tests and tilt tables: channel names, missing readings and times."""

import os
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from apps.tabular import Choices, ClockError, read_clock, read_table
from apps.tabular.vocabulary import dynamics

from .samples import column, fault_file, has_note, problem

SPEED = "speed_mps"
DIRECTION = "direction_deg"


def reader(fields, required):
    def read(source, **choices):
        answers = Choices(**choices)
        return read_table(
            source, fields, required=required, choices=answers, max_rows=999, missing=True, dated=False
        )

    return read


read = reader(dynamics.SERIES_FIELDS, dynamics.SERIES_REQUIRED)
read_step = reader(dynamics.STEP_FIELDS, dynamics.STEP_REQUIRED)
read_tilt = reader(dynamics.TILT_FIELDS, dynamics.TILT_REQUIRED)


def clock_of(heading, *cells, **choices):
    reading = read(f"{heading};Direction\n" + "".join(f"{cell};10\n" for cell in cells), **choices)
    assert reading.problems == []
    return read_clock(reading, Choices(**choices))


def steps(clock):
    return np.diff(clock.seconds).tolist()


def stamps(form, start="2025-03-14 10:00:30", step_s=10, count=8):
    first = datetime.fromisoformat(start)
    return [(first + timedelta(seconds=step_s * i)).strftime(form) for i in range(count)]


@pytest.mark.parametrize(
    "name",
    [
        "toa5_cup_vane.dat",
        "series_units_row.csv",
        "series_boom_south.csv",
        "series_channel_names.txt",
        "series_hhmmss.csv",
    ],
)
def test_loggers_files(name):
    reading = read(fault_file(name))
    clock = read_clock(reading, Choices())
    assert column(reading, SPEED) == [7, 7.5, 8, 8.5, 9] * 24
    assert column(reading, DIRECTION) == [230, 240, 250] * 40
    assert clock.seconds.tolist() == list(range(36_000, 37_200, 10))


@pytest.mark.parametrize(
    "header",
    [
        "Time,Spd80mN,Dir78mS,Dir78mSStd",
        "TIME,SPD80MS,DIR78MS,DIR78MSSTD",
        "time,spd80ms,dir78ms,spd80msmax",
        "Time,WS80mA,WD78mNNE,T2m",
        "Time,WS_80m_NW_Avg,WD_78m_S_Avg,WS_80m_NW_SD",
        "Time,Wind speed 80 m (m/s),Wind direction 78 m (°),Pressure 2 m (hPa)",
        "Time,Speed (80m),Direction (78.5 m),Gust",
        "Date & Time Stamp,Ch1_Anem_60.00m_SW_Avg_m/s,Ch13_Vane_58.00m_N_Avg_Deg,Ch1_Anem_60.00m_SW_SD_m/s",
        "Timestamp,Ch4_Anem___Avg_m/s,Ch15_Vane_10.00m_SSE_Avg_Deg,Ch15_Vane_10.00m_SSE_GustDir_Deg",
        "TIMESTAMP,WS_ms_S_WVT,WindDir_D1_WVT,WindDir_SD1_WVT",
        "Zeit,WG 100m [m/s],WR 98m [Grad],Temperatur [°C]",
        "Hora,Velocidad 40m,Dirección °,Humedad",
        "TOA5,Mast,CR300\nTIMESTAMP,WS,WD,Sun\nTS,Metres/Second,Deg,W/m^2\n,Avg,WVc,Tot",
        "TOA5,Mast,CR300\nTIMESTAMP,WS,WD,Sun\nTS,,,uS/cm\n,Smp,Smp,Smp",
        "Time,Speed,Direction,Sun\n[hh:mm:ss],[m/s],[°],[lux]",
        "Time,Speed,Direction,Count\nUTC,m/s,°,-",
        "Zeit,Wind-,Wind-,Luft-\nhh:mm,geschwindigkeit,richtung,druck",
    ],
)
def test_channel_names_and_rows_of_units(header):
    reading = read(f"{header}\n10:00:00,7.5,230,3\n10:00:10,8.5,240,4\n")
    assert column(reading, SPEED) == [7.5, 8.5]
    assert column(reading, DIRECTION) == [230, 240]
    assert steps(read_clock(reading, Choices())) == [10]
    assert reading.notes[-1].startswith("Not used")


@pytest.mark.parametrize(
    "header",
    [
        "Time,Spd80mN,Dir\nTS,miles/hour,degrees",
        "Time,Ch1_Anem_60.00m_S_Avg_mph,Vane",
        "Units: mph\n\nTime,Speed,Direction",
        "# speeds in mph\nTime,Speed,Direction",
    ],
)
def test_a_loggers_unit_is_converted(header):
    assert column(read(f"{header}\n10:00:00,10,230\n"), SPEED) == [4.4704]


def test_titles_that_disagree_on_the_unit_are_a_question():
    assert "Choose its unit" in problem(read("Units: mph\nUnits: m/s\n\nTime,Speed,Direction\n0,10,230\n"))


def test_the_table_is_found_below_hundreds_of_settings():
    settings = "".join(f"Channel:\t{n}\nType:\tAnemometer\nHeight:\t40\n\n" for n in range(60))
    rows = "".join(f"2025-03-14 10:00:{n:02}\t7.5\t230\n" for n in range(60))
    assert column(read(f"{settings}Data\nTimestamp\tSpeed\tDirection\n{rows}"), SPEED) == [7.5] * 60


@pytest.mark.parametrize(
    ("name", "speed", "direction", "first"),
    [
        ("toa5.dat", "Spd80mN", "Dir78mS", [8.37, 114.2]),
        ("windographer.txt", "Spd80mS", "Dir78mS", [7.911, 114.2]),
        ("symphoniepro.txt", "Ch3_Anem_10.00m__Avg_m/s", "Ch15_Vane_10.00m_SSE_Avg_Deg", [0.35, 345]),
    ],
)
def test_a_masts_file_only_needs_its_sensors_chosen(name, speed, direction, first):
    folder = os.environ.get("CALIBRATION_LAB_REFERENCE")
    if not folder:
        pytest.skip("CALIBRATION_LAB_REFERENCE is not set")
    content = (Path(folder) / "data" / "mast" / name).read_bytes()
    asked = read(content)
    assert all(text.endswith("Choose the column to use.") for text in asked.problems)
    indexes = {each.heading.split()[0]: each.index for each in asked.columns}
    reading = read(content, columns={indexes[speed]: SPEED, indexes[direction]: DIRECTION})
    assert reading.problems == []
    assert list(reading.rows[0].values.values()) == first
    assert read_clock(reading, Choices()).first_day in (date(2016, 1, 9), date(2022, 3, 17))


@pytest.mark.parametrize(
    "cell",
    [
        "NAN",
        '"NAN"',
        "nan",
        "",
        "-9999",
        "-9999.0",
        "-9.999E+3",
        "9999",
        "-999",
        "-99",
        "7999",
        "-INF",
        "#N/A",
        "---",
        "null",
    ],
)
@pytest.mark.parametrize("key", [SPEED, DIRECTION])
def test_a_missing_reading_is_skipped_and_counted(cell, key):
    cells = f"{cell},240" if key == SPEED else f"7.5,{cell}"
    reading = read(f"Time (s),Speed (m/s),Direction (deg)\n0,7.0,230\n1,{cells}\n2,8.0,250\n")
    assert column(reading, key)[1] is None
    assert len(reading.rows[1].values) == 1
    assert has_note(reading, "1 reading is missing", "line 3")


def test_a_code_with_a_decimal_comma_is_missing():
    assert column(read("Speed;Direction\n7,5;230\n-999,9;240\n"), SPEED) == [7.5, None]


def test_a_column_that_is_mostly_missing_keeps_its_unit():
    assert column(read("Speed,Direction\n9999,1\n9999,2\n7.5,3\n"), SPEED) == [None, None, 7.5]


def test_numbers_that_may_be_readings_are_not_missing():
    reading = read("Frequency (Hz),Direction (deg)\n99,99.9\n999,-99\n850,-120\n")
    assert column(reading, "frequency_hz") == [99, 999, 850]
    assert column(reading, DIRECTION) == [99.9, -99, -120]


def test_a_required_column_without_readings_is_a_problem():
    assert problem(read("Speed,Direction\n7.5,NAN\n8.5,NAN\n")).startswith('"Direction" holds no readings')


def test_a_mistyped_number_is_not_missing():
    assert "is not a number" in problem(read("Speed,Direction\n7.5,230\n7.x,240\n"))


def test_a_series_may_start_and_end_without_readings():
    cells = ["NAN,NAN"] * 30 + ["7.5,230"] + ["NAN,NAN"] * 2
    rows = "".join(f"2025-03-14 10:00:{second:02},{text}\n" for second, text in enumerate(cells))
    reading = read(f"Timestamp,Speed,Direction\n{rows}")
    assert column(reading, SPEED) == [None] * 30 + [7.5, None, None]
    assert has_note(reading, '"Speed": 32 readings are missing', "lines 2, 3, 4, 5, 6 and others")


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Time", "%H%M%S"),
        ("Time (hhmmss)", "%H%M%S"),
        ("Time", "%H%M%S.00"),
        ("Tid", "%H.%M.%S"),
        ("Date;Time", "%Y%m%d;%H%M%S"),
        ("Datum;Uhrzeit", "%d.%m.%y;%H:%M:%S"),
        ("Date (ddmmyy);Time", "%d%m%y;%H%M%S"),
        ("Date", "%Y-%m-%d %H:%M:%S"),
        ("Timestamp", "%Y%m%d%H%M%S"),
        ("Timestamp", "%Y%m%dT%H%M%SZ"),
        ("Timestamp", "%Y%m%d_%H%M%S"),
        ("Timestamp", "%d-%b-%y %I:%M:%S %p"),
        ("Timestamp", "%m/%d/%y %H:%M:%S"),
    ],
)
def test_times_of_day(heading, form):
    clock = clock_of(heading, *stamps(form))
    assert steps(clock) == [10] * 7
    assert clock.label(clock.seconds[0]) == ("2025-03-14 10:00:30" if "%d" in form else "10:00:30")


def test_hhmmss_that_has_lost_its_zeros_passes_midnight():
    assert steps(clock_of("Time", 235940, 235950, 0, 10)) == [10, 10, 10]


def test_hhmmss_is_noted():
    assert "hhmmss" in clock_of("Time", *stamps("%H%M%S")).notes[0]


@pytest.mark.parametrize(
    ("heading", "cells", "step_s"),
    [
        ("Time", [0, 600, 1200, 1800], 600),
        ("Time", [100_000, 100_010, 100_020], 10),
        ("Time", range(36_040, 36_140, 10), 10),
        ("Time (s)", [100_050, 100_100, 100_150], 50),
        ("Time (h)", ["0,5", "1"], 1800),
        ("Time (hhmm)", [950, 1000, 1010], 600),
        ("Time (mm:ss)", ["00:59", "01:00"], 1),
        ("Time", ["59:59.5", "00:00.0", "00:00.5"], 0.5),
        ("Time", [1715000000000, 1715000000500], 0.5),
        ("Time", ["0 ms", "500 ms", "1 s"], 0.5),
    ],
)
def test_other_times(heading, cells, step_s):
    assert set(steps(clock_of(heading, *cells))) == {step_s}


@pytest.mark.parametrize(
    ("heading", "cells", "unit", "step_s"),
    [
        ("Time", [1040, 1050, 1100, 1110], "hhmm", 600),
        ("Time", ["0930", "0931"], "hhmm", 60),
        ("Time;Date", ["1000;20250314", "1001;20250314"], "hhmm", 60),
        ("Time", [100_000, 100_100, 100_200], "hhmmss", 60),
        ("Time", [100_000, 100_100, 100_200], "s", 100),
    ],
)
def test_numbers_that_may_be_a_clocks_are_a_question(heading, cells, unit, step_s):
    with pytest.raises(ClockError, match="Choose its unit: hhmm, hhmmss or s"):
        clock_of(heading, *cells)
    assert set(steps(clock_of(heading, *cells, units={0: unit}))) == {step_s}


@pytest.mark.parametrize(("step_s", "decimals"), [(1, 5), (10, 6), (600, 8), (0.1, 10)])
def test_a_spreadsheets_day_numbers(step_s, decimals):
    cells = [f"{45730 + (36_000 + step_s * i) / 86_400:.{decimals}f}" for i in range(120)]
    clock = clock_of("Timestamp", *cells)
    assert steps(clock) == pytest.approx([step_s] * 119, abs=1e-4)
    assert clock.label(clock.seconds[0]) == "2025-03-14 10:00:00"


def test_a_day_number_beside_a_fraction_of_a_day():
    clock = clock_of("Date;Time", *(f"45730;{(36_000 + 10 * i) / 86_400:.8f}" for i in range(9)))
    assert clock.label(clock.seconds[-1]) == "2025-03-14 10:01:20"


def test_seconds_that_look_like_day_numbers_are_a_question():
    cells = ["45730.001", "45730.002", "45730.003"]
    with pytest.raises(ClockError, match="may be seconds or a spreadsheet's day number"):
        clock_of("Time", *cells)
    assert steps(clock_of("Time", *cells, units={0: "s"})) == pytest.approx([0.001, 0.001])


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%y-%m-%d %H:%M:%S"])
def test_a_midnight_settles_the_order_of_a_date(form):
    clock = clock_of("Time", *stamps(form, "2025-03-04 23:59:30"))
    assert clock.first_day == date(2025, 3, 4)
    assert steps(clock) == [10] * 7


def test_one_doubtful_day_is_a_question():
    cells = stamps("%d/%m/%Y %H:%M:%S", "2025-03-04 10:00")
    with pytest.raises(ClockError, match=r"Line 2.*Choose the order of the dates"):
        clock_of("Time", *cells)
    assert clock_of("Time", *cells, date_order="day").first_day == date(2025, 3, 4)


def test_a_step_test_does_not_need_its_day():
    reading = read_step("Time,Frequency\n03/04/2025 10:00:00,0\n03/04/2025 10:00:01,50\n")
    assert steps(read_clock(reading, Choices(), needs_day=False)) == [1]


def lvm(*segments, separator="\t"):
    lines = ["LabVIEW Measurement|", "Separator|" + ("Tab" if separator == "\t" else "Comma")]
    lines += ["X_Columns|No", "***End_of_Header***|"]
    for clock, start_s in segments:
        lines += ["Channels|1|", "Date|2025/03/14|", f"Time|{clock}|", "Y_Unit_Label|Hz|", f"X0|{start_s}|"]
        lines += ["Delta_X|0.500000|", "***End_of_Header***||", "X_Value|Frequency|Comment", "|1.0", "|2.0"]
    return "\n".join(lines).replace("|", separator) + "\n"


@pytest.mark.parametrize(
    "source",
    [
        lvm(("10:00:00.25", "0.0E+0"), ("10:00:00.25", "1.0E+0")),
        lvm(("10:00:00.2500000001234", "0.0E+0"), ("10:00:01.2500000001234", "0.0E+0")),
        lvm(("10:00:00", "5.0"), ("10:00:00", "6.0"), separator=","),
    ],
)
def test_labview_times_come_from_each_segments_header(source):
    reading = read_step(source)
    assert read_clock(reading, Choices()).seconds.tolist() == [0, 0.5, 1, 1.5]
    assert has_note(reading, "Delta_X of 0.5 s")


@pytest.mark.parametrize(
    "text",
    [
        "Angle,Indicated speed (m/s)\n-30°,7.2\n0°,8.0\n10°,7.9\n",
        "Winkel;Anzeige (m/s)\n−30,0 °;7,2\n0,0 °;8,0\n+10,0 °;7,9\n",
        "Ángulo\tLectura (m/s)\n-30º\t7.2\n0º\t8.0\n10º\t7.9\n",
        "Tilt  Indicated\n-30 °  7.2\n0 °  8.0\n10 °  7.9\n",
        "Tilt,Indicated\n-30 deg,7.2\n0 deg,8.0\n10 deg,7.9\n",
        "Tilt,Indicated\n°,m/s\n-30,7.2\n0,8.0\n10,7.9\n",
        "Angle (°),-30,0,10\nIndicated speed (m/s),7.2,8.0,7.9\n",
    ],
)
def test_tilt_angles(text):
    reading = read_tilt(text)
    assert column(reading, "angle_deg") == [-30, 0, 10]
    assert column(reading, "indicated_speed_mps") == [7.2, 8, 7.9]


@pytest.mark.parametrize(
    "header",
    [
        "Time;windspeedkmh;winddir",
        "Wind speed [km/h] at the mast\nTime;Speed;Direction",
        "Units: s, km/h, deg\nTime;Speed;Direction",
    ],
)
def test_a_unit_that_is_joined_to_the_name_or_stands_in_a_title(header):
    assert column(read(f"{header}\n0;36;230\n1;18;240\n"), SPEED) == [10, 5]


def test_english_units_are_a_question():
    assert "imperial units" in problem(read("Units: English\nTime;Speed;Direction\n0;18;230\n"))


def test_a_title_that_gives_another_unit_of_time_is_a_question():
    with pytest.raises(ClockError, match="its unit is not known"):
        clock_of("Units: min, deg\nTime", "0", "1")


@pytest.mark.parametrize("cell", ["-1", "-1.#IND", "1.#QNAN0", "#DIV/0!", "9.9E+37", "-9.999", "-9999.999"])
def test_other_marks_of_a_missing_direction(cell):
    reading = read(f"Time;Direction (deg)\n0;230.5\n1;{cell}\n2;250\n")
    assert column(reading, DIRECTION) == [230.5, None, 250]


@pytest.mark.parametrize("others", [(2, 5), (-20, 200)])
def test_minus_one_may_be_a_direction(others):
    reading = read(f"Time;Direction (deg)\n0;{others[0]}\n1;-1\n2;{others[1]}\n")
    assert column(reading, DIRECTION)[1] == -1


def test_a_direction_just_past_north_has_no_thousands():
    reading = read("Speed (m/s);Direction (deg)\n7.5;355\n7.5;357\n7.5;359\n7.5;1.250\n")
    assert column(reading, DIRECTION)[-1] == 1.25


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Time (µs)", ["0", "20000"]), ("time_us", ["0", "20000"]), ("Time", ["10:00:00:000", "10:00:00:020"])],
)
def test_fractions_of_a_second(heading, cells):
    assert steps(clock_of(heading, *cells)) == pytest.approx([0.02])


def test_a_title_gives_the_order_of_a_time_stamp():
    clock = clock_of("Date format: MM.DD.YYYY\nTime", "03.04.2025 10:00:00", "03.04.2025 10:00:10")
    assert clock.first_day == date(2025, 3, 4)
