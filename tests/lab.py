"""A small lab that tests drive through its routes and pages."""

import html
import io
import pickle
import re
from functools import cached_property

from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from pypdf import PdfReader
from rest_framework.test import APIClient

from apps.accounts.models import Customer, User
from apps.accounts.services import tokens
from apps.core import jobs, services
from apps.core.db.bulk import insert_rows
from apps.core.models import Job, JobState
from tests import published
from tests.open_form import OpenForm

PERFORMED_AT = "2024-05-06T10:00:00Z"


def upload(content, name="run.csv"):
    return SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())


def pdf_text(content):
    return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def text_of(response):
    """Without the forms' random tokens, in which any short word may turn up."""
    return re.sub(r'(name="(?:csrfmiddlewaretoken|opened)" value=")[^"]+', r"\1", body(response).decode())


def words_of(page):
    """What a reader sees: no tags, and one space between words."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


class Person:
    def __init__(self, name, role, **values):
        self.user = services.save(None, User(username=name, role=role, **values))

    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name not in ("api", "browser")}

    @cached_property
    def token(self):
        return tokens.create(None, self.user, "Tests")[1]

    @cached_property
    def api(self):
        client = APIClient()
        client.credentials(HTTP_AUTHORIZATION=f"Bearer {self.token}")
        return client

    @cached_property
    def browser(self):
        client = Client()
        client.force_login(self.user)
        return client

    def call(self, method, path, data=None, expect=200, **options):
        response = getattr(self.api, method)(f"/api/v1/{path}", data, **options)
        assert response.status_code == expect, body(response)[:600]
        return response.json() if response.get("Content-Type") == "application/json" else body(response)

    def get(self, path, expect=200):
        return self.call("get", path, expect=expect)

    def post(self, path, data=None, expect=201, **options):
        return self.call("post", path, data, expect, **options)

    def patch(self, path, data, expect=200):
        return self.call("patch", path, data, expect)

    def page(self, path, expect=200):
        response = self.browser.get(path, follow=True)
        assert response.status_code == expect
        return text_of(response)

    def open_form(self, path):
        return OpenForm(self.browser, path)

    def submit(self, path, data=None, expect=200):
        response = self.browser.post(path, data or {}, follow=True)
        assert response.status_code == expect, body(response).decode()[-3000:]
        return text_of(response)


class Lab:
    def __init__(self):
        self.admin, self.signatory, self.technician, self.machine = (
            Person(role, role) for role in ("admin", "signatory", "technician", "tunnel")
        )
        owner, other = (services.save(None, Customer(name=name)) for name in ("North Wind", "South Wind"))
        self.customer = Person("north", "customer", customer=owner, email="north@example.org")
        self.stranger = Person("south", "customer", customer=other)
        self.owner = owner.pk
        self.other = other.pk
        self.admin.patch("laboratory/", {"name": "Test Lab", "address": "1 Test Road", "country": "DK"})
        self.model = self.add("anemometer-models", manufacturer="Maker", name="Cup", pulses_per_revolution=37)
        self.anemometer = self.add("anemometers", model=self.model, serial_number="AN-1", customer=self.owner)
        self.tunnel = self.add("tunnels", name="Tunnel 1", test_section_area_m2=1)

    def add(self, route, **values):
        return self.admin.post(f"{route}/", values)["id"]

    def run_body(self, points=None, **values):
        head = {"anemometer": self.anemometer, "tunnel": self.tunnel, "performed_at": PERFORMED_AT}
        return head | {"points": published.points() if points is None else points} | values

    def work(self):
        """Do what a worker would, until no job is left."""
        while job := Job.objects.filter(state=JobState.QUEUED).order_by("pk").first():
            jobs.run(job.pk)

    def result_of(self, run):
        self.work()
        fitted = self.admin.get(f"runs/{run}/")
        assert fitted["status"] == "fitted", fitted["error"]
        return self.admin.get(f"calibrations/{fitted['calibration']}/")

    def calibrate(self, points=None, by=None, **values):
        return self.result_of((by or self.technician).post("runs/", self.run_body(points, **values))["id"])

    def approve(self, calibration, expect=201, **values):
        return self.signatory.post(f"calibrations/{calibration['id']}/approve/", values, expect)

    def certify(self, calibration=None, **values):
        certificate = self.approve(calibration or self.calibrate(mounting_diameter_mm=34), **values)
        self.work()
        return self.admin.get(f"certificates/{certificate['id']}/")


class Template:
    """The rows of a new Lab. Inserting them again takes a tenth of the time that making them does."""

    def __init__(self):
        models = [model for model in apps.get_models() if model.__module__.startswith("apps.")]
        before = {model: self._rows(model) for model in models}
        lab = Lab()
        self.lab = pickle.dumps(lab)
        self.rows = {model: rows for model in models if (rows := self._rows(model)) != before[model]}

    @staticmethod
    def _rows(model):
        return list(model._base_manager.order_by("pk").values_list())

    def again(self):
        with connection.cursor() as cursor:
            for model, rows in self.rows.items():
                cursor.execute(f"DELETE FROM {model._meta.db_table}")
                insert_rows(model, model._meta.concrete_fields, rows)
        return pickle.loads(self.lab)
