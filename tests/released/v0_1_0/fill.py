"""Fills the lab of release 0.1.0 through its commands, pages and routes. All of it is simulated."""

import io
import math
import random
import re
from urllib.parse import urlsplit

import lxml.html
import numpy as np
from PIL import Image

from tests.dynamics import simulated
from tests.released.visitors import Browser, Client, code_for

PASSWORD = "three cups turning"
SPEEDS = (4, 6, 8, 10, 12, 14, 16, 15, 13, 11, 9, 7, 5)
USERS = {
    "admin": ["--role", "admin"],
    "signatory": ["--role", "signatory"],
    "technician": ["--role", "technician"],
    "tunnel": ["--role", "tunnel"],
    "customer": ["--role", "customer", "--customer", "Müller Wind", "--email", "customer@example.org"],
    "namesake": ["--role", "customer", "--customer", "MÜLLER WIND"],
    "guarded": ["--role", "technician"],
}


def points(seed, scatter_mps=0.008):
    chance = random.Random(seed)
    return [
        {
            "dynamic_pressure_pa": round(0.6 * speed**2, 3),
            "frequency_hz": round((speed + chance.gauss(0, scatter_mps) - 0.24428) / 0.04587455, 3),
            "temperature_c": 20,
            "pressure_hpa": 1013,
            "humidity_percent": 40,
            "duration_s": 30,
        }
        for speed in SPEEDS
    ]


def edge_times(seed, first_harmonic):
    """40 turns of a disc with 37 slots, at 10 m/s."""
    phases = np.linspace(-1, 41 * math.tau, 80_000)
    turned = phases - first_harmonic * np.cos(phases) - 0.017 / 3 * np.cos(3 * phases)
    times = (np.interp(np.arange(40 * 37) * math.tau / 37, turned, phases) + 1) / (math.tau * 5.7476)
    times += np.random.default_rng(seed).normal(0, 1e-6, len(times))
    return "\n".join(f"{time:.9f}" for time in times)


def dynamic_tables():
    chance = np.random.default_rng(1)
    times, hertz = simulated.log(chance, 40, noise=0.0005, ripple=0, intensity=0)
    speeds = simulated.tilted(chance, noise=2e-4)
    return {
        "step": simulated.csv("Time (s),Frequency (Hz)", times, hertz),
        "tilt": simulated.csv("Angle (°),Indicated speed (m/s)", simulated.ANGLES, speeds),
    }


def logo():
    file = io.BytesIO()
    Image.new("RGB", (60, 20), "navy").save(file, "PNG")
    return file.getvalue()


class Filling:
    """`settle` waits until the workers have nothing left to do."""

    def __init__(self, server, settle):
        self.server = server
        self.settle = settle
        self.tokens = {}
        for name, options in USERS.items():
            server.command("adduser", name, "--full-name", f"Sample {name}", *options, text_in=PASSWORD)
            self.tokens[name] = server.command("token", name).strip()
        self.admin = Client(server, self.tokens["admin"])
        self.signatory = Client(server, self.tokens["signatory"])
        self.technician = Client(server, self.tokens["technician"])
        self.machine = Client(server, self.tokens["tunnel"])
        self.customer = Client(server, self.tokens["customer"])
        self.browser = Browser(server).log_in("admin", PASSWORD)
        self.customers = {each["name"]: each["id"] for each in self.admin.read_all("customers/")}

    def fill(self):
        """Returns what a visitor needs to get in."""
        self.add_laboratory()
        self.add_tunnel()
        self.add_history()
        self.add_certificates()
        self.add_unfinished_work()
        self.add_dynamic_tests()
        self.add_assessment()
        self.settle()
        return {
            "password": PASSWORD,
            "tokens": self.tokens,
            "revoked_token": self.add_revoked_token(),
            "password_link": self.add_invitation(),
            **self.add_second_factor(),
        }

    def leave_work_waiting(self):
        """Called while no worker runs. Returns the run whose fit is then still to do."""
        return self.send_run(self.spare, "2025-06-02")

    def add(self, route, **values):
        return self.admin.post(f"{route}/", **values)["id"]

    def add_laboratory(self):
        self.browser.submit(
            "/laboratory/edit/",
            files={"new_logo": ("logo.png", logo())},
            name="Simulated Laboratory",
            address="1 Example Road",
            country="DK",
            email="lab@example.org",
        )
        self.customers["Ørsted Sample"] = self.add("customers", name="Ørsted Sample", recalibration_months=12)
        self.model = self.add(
            "anemometer-models",
            manufacturer="Sample",
            name="Cup",
            pulses_per_revolution=37,
            frontal_area_cm2=118,
        )
        self.add("harmonic-limits", model=self.model)

    def add_tunnel(self):
        tunnel = self.tunnel = self.add("tunnels", name="Tunnel 1", test_section_area_m2=1)
        self.admin.patch(f"tunnels/{tunnel}/", calibration_factor=1.001)
        self.add("blockage-factors", tunnel=tunnel, model=self.model, blockage_factor=1.001)
        self.add("budget-lines", tunnel=tunnel, source="Tunnel", quantity="calibration_factor", value=0.003)
        self.add("budget-lines", tunnel=tunnel, source="Transducer", quantity="dynamic_pressure", value=0.1)
        self.add("tunnel-turbulence", tunnel=tunnel, intensity_percent=0.5, integral_scale_m=0.2)
        self.old_tube = self.add_equipment("Pitot tube", "P-1")
        self.add_equipment("Barometer", "B-1")

    def add_equipment(self, name, serial):
        equipment = self.add("equipment", tunnel=self.tunnel, name=name, serial_number=serial)
        for year in (2023, 2025):
            self.add(
                "equipment-certificates",
                equipment=equipment,
                certificate_number=f"SIM-{serial}-{year}",
                calibrated_by="Sample Institute",
                calibrated_on=f"{year}-01-01",
                due_on=f"{year + 2}-01-31",
            )
        return equipment

    def add_rotor(self, serial):
        return self.add("rotors", serial_number=serial, cup_diameter_mm=70, cup_center_radius_mm=85)

    def add_anemometer(self, serial, customer="Müller Wind"):
        return self.add(
            "anemometers",
            model=self.model,
            serial_number=serial,
            customer=self.customers[customer],
            rotor=self.add_rotor(f"R-{serial}"),
        )

    def add_history(self):
        self.first = self.add_anemometer("SIM-1")
        reference = self.add_anemometer("SIM-REF", "Ørsted Sample")
        rows = ["Serial number,Date,Slope,Offset,Air density"]
        rows += [f"SIM-1,{2020 + age}-05-06,0.04587,{0.23 + 0.004 * age:.3f},1.2" for age in range(4)]
        rows += [f"SIM-REF,2023-0{month}-01,0.04587,0.24{month % 3},1.2" for month in range(1, 9)]
        source = self.technician.upload(
            "history-imports/", "simulated.csv", "\n".join(rows), model=self.model, tunnel=self.tunnel
        )
        self.settle()
        self.technician.post(f"history-imports/{source['id']}/confirm/")
        self.settle()
        self.signatory.post(f"history-imports/{source['id']}/release/")
        self.add("reference-anemometers", tunnel=self.tunnel, anemometer=reference, since="2023-01-01")
        for kind, day in (("deployed", "2022-06-01"), ("bearings_changed", "2024-04-01")):
            self.add("service-events", anemometer=self.first, kind=kind, occurred_on=day, notes="Simulated.")

    def send_run(self, anemometer, day, scatter_mps=0.008, **values):
        return self.machine.post(
            "runs/",
            anemometer=anemometer,
            tunnel=self.tunnel,
            performed_at=f"{day}T10:00:00Z",
            mounting_diameter_mm=34,
            order_reference=f"PO-{day}",
            points=points(day, scatter_mps),
            **values,
        )["id"]

    def send_signal(self, run, seed, first_harmonic=0.0):
        content = edge_times(seed, first_harmonic)
        path = f"runs/{run}/signals/"
        return self.machine.upload(path, "simulated.txt", content, kind="edges", wind_speed_mps=10)["id"]

    def result_of(self, run):
        self.settle()
        return self.admin.read(f"runs/{run}/")["calibration"]

    def certify(self, run, **values):
        certificate = self.signatory.post(f"calibrations/{self.result_of(run)}/approve/", **values)
        self.settle()
        return certificate["id"]

    def add_certificates(self):
        sound = self.send_run(self.first, "2024-05-06")
        self.send_signal(sound, 1)
        mistaken = self.send_signal(sound, 2)
        self.settle()
        self.technician.post(f"signals/{mistaken}/set-aside/", reason="It was recorded during run-up.")
        self.certify(sound)

        second = self.add_anemometer("SIM-2")
        amended = self.send_run(second, "2024-06-03")
        certificate = self.certify(amended)
        self.technician.patch(f"runs/{amended}/", order_reference="PO-7731", reason="It was mistyped.")
        self.settle()
        self.signatory.post(f"certificates/{certificate}/amend/", change="The order.", reason="Mistyped.")

        self.admin.patch(f"equipment/{self.old_tube}/", in_service=False)
        self.add_equipment("Pitot tube", "P-2")

        withdrawn = self.certify(self.send_run(self.add_anemometer("SIM-3"), "2025-02-03"))
        self.signatory.post(f"certificates/{withdrawn}/withdraw/", reason="The mounting was loose.")

        namesakes = self.add_anemometer("SIM-4", "MÜLLER WIND")
        rough = self.send_run(namesakes, "2025-03-03", scatter_mps=0.09)
        self.result_of(rough)
        self.technician.patch(f"runs/{rough}/points/5/", excluded=True, reason="The fan had not settled.")
        self.certify(rough, deviation_note="The scatter is above the limit.")

    def add_unfinished_work(self):
        self.spare = self.add_anemometer("SIM-5", "Ørsted Sample")
        damaged = self.add_anemometer("SIM-6")
        run = self.send_run(damaged, "2025-04-07")
        self.send_signal(run, 3, first_harmonic=0.06)
        self.settle()
        self.signatory.post(f"runs/{run}/rotor-health/ruling/", verdict="damaged", reason="A cup is cracked.")
        self.add(
            "service-events",
            anemometer=damaged,
            kind="rotor_changed",
            occurred_on="2025-04-10",
            rotor=self.add_rotor("R-NEW"),
        )
        rejected = self.result_of(self.send_run(damaged, "2025-04-14", scatter_mps=0.1))
        self.signatory.post(f"calibrations/{rejected}/reject/", reason="Too much scatter.")
        self.send_run(damaged, "2025-04-15", complete=False)

    def add_dynamic_tests(self):
        path = f"anemometers/{self.first}/dynamic-tests/"
        values = {"performed_on": "2024-05-06", "wind_speed_mps": 8, "air_density_kgm3": 1.2}
        for kind, content in dynamic_tables().items():
            test = self.technician.upload(path, "simulated.csv", content, kind=kind, **values)
            self.settle()
            self.signatory.post(f"dynamic-tests/{test['id']}/release/")

    def add_assessment(self):
        curve = [{"speed_mps": speed, "power_kw": min(2000, 1.2 * speed**3)} for speed in range(3, 26)]
        certified = self.customer.read_all(f"certificates/?anemometer={self.first}")[0]
        self.customer.post(
            "aep-assessments/",
            calibration=certified["calibration"],
            power_curve=self.customer.post("power-curves/", name="Simulated turbine", points=curve)["id"],
            site_name="Sample ridge",
            site_air_density_kgm3=1.1,
            mean_speeds_mps=[7.5],
            slope_per_density=-0.004,
            offset_per_density=-0.5,
        )

    def add_revoked_token(self):
        secret = self.server.command("token", "tunnel", "--label", "Revoked").strip()
        (token,) = [each for each in self.admin.read_all("tokens/") if each["name"] == "Revoked"]
        self.admin.post(f"tokens/{token['id']}/revoke/")
        return secret

    def add_invitation(self):
        user = self.add("users", username="invited", role="technician")
        self.admin.request("POST", f"users/{user}/invite/").raise_for_status()
        link = re.search(r"http://[^\s\"<]+/password/[\w/-]+", self.browser.get("/messages/").text)
        return urlsplit(link[0]).path

    def add_second_factor(self):
        browser = Browser(self.server).log_in("guarded", PASSWORD)
        text = browser.page("/account/second-factor/").text_content()
        key = re.search(r"([A-Z2-7]{4} ){7}[A-Z2-7]{4}", text)[0]
        (form,) = [each for each in browser.page("/account/second-factor/").forms if "code" in each.inputs]
        (password_field,) = form.xpath(".//input[@type='password']/@name")
        reply = browser.submit("/account/second-factor/", code=code_for(key), **{password_field: PASSWORD})
        codes = re.findall(r"(?:\w{4}-){3}\w{4}", lxml.html.fromstring(reply.text).text_content())
        return {"second_factor_key": key, "recovery_code": codes[0]}
