"""A browser and a REST client. They know a lab through HTTP alone."""

import base64
import time
from urllib.parse import parse_qs, urlsplit

import lxml.html
import requests
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from tests.server import PATIENCE_S


def code_for(key):
    return TOTP(base64.b32decode(key.replace(" ", "")), 6, SHA1(), 30).generate(time.time()).decode()


class Visitor:
    def __init__(self, server):
        self.url = server.url
        self.session = requests.Session()
        self.session.trust_env = False

    def request(self, method, path, **options):
        return self.session.request(method, self.url + path, timeout=PATIENCE_S, **options)

    def get(self, path):
        return self.request("GET", path)


class Client(Visitor):
    def __init__(self, server, token):
        super().__init__(server)
        self.url += "/api/v1/"
        self.session.headers["Authorization"] = f"Bearer {token}"

    def call(self, method, path, **options):
        reply = self.request(method, path, **options)
        assert reply.ok, f"{method} {path}: {reply.text}"
        return reply.json()

    def read(self, path):
        return self.call("GET", path)

    def read_all(self, path):
        page = self.read(path)
        records = page["results"]
        while page["next"]:
            page = self.read(page["next"].removeprefix(self.url))
            records += page["results"]
        return records

    def post(self, path, **values):
        return self.call("POST", path, json=values)

    def patch(self, path, **values):
        return self.call("PATCH", path, json=values)

    def upload(self, path, name, content, **values):
        return self.call("POST", path, data=values, files={"file": (name, content)})


class Browser(Visitor):
    def page(self, path):
        reply = self.get(path)
        assert reply.status_code == 200, path
        return lxml.html.fromstring(reply.text)

    def submit(self, path, files=None, **values):
        """Fills in the form that has these fields, and leaves its other fields as the page set them."""
        (form,) = [each for each in self.page(path).forms if values.keys() <= set(each.inputs.keys())]
        reply = self.request("POST", path, data=dict(form.form_values()) | values, files=files)
        assert reply.ok, lxml.html.fromstring(reply.text).text_content()
        return reply

    def log_in(self, name, password):
        self.submit("/login/", username=name, password=password)
        return self

    def is_logged_in(self):
        return urlsplit(self.get("/account/").url).path == "/account/"

    def list_offers(self, path, parameters):
        """What a list page can be asked for. `parameters` are tried, since a page hides some of them."""
        page = self.page(path)
        offers = set()
        for link in page.xpath("//a[contains(@href, '?')]/@href"):
            address = urlsplit(link)
            if address.path in ("", path):
                query = parse_qs(address.query)
                offers.update(f"sort={key.removeprefix('-')}" for key in query.get("sort", ()))
                offers.update(f"format={key}" for key in query.get("format", ()))
        for name in parameters:
            choices = page.xpath("//select[@name=$name]/option/@value", name=name)
            offers.update(f"{name}={value}" for value in choices if value)
            if not choices and self._narrows(path, name, page):
                offers.add(name)
        return sorted(offers)

    def _narrows(self, path, name, whole):
        nothing = {"from": "2999-01-01", "to": "1900-01-01"}.get(name, "987654321")
        narrowed = self.page(f"{path}?{name}={nothing}")
        return len(narrowed.xpath("//tbody/tr")) < len(whole.xpath("//tbody/tr"))
