"""A form in a browser's tab: it sends what the page held, with what the user typed."""

from lxml import html


class OpenForm:
    def __init__(self, browser, path):
        self.browser = browser
        self.path = path
        response = browser.get(path)
        assert response.status_code == 200
        self._read(response)

    def _read(self, response):
        page = html.fromstring(response.content)
        forms = page.xpath("//main//form[@method='post']")
        self.text = " ".join(page.xpath("//main")[0].text_content().split())
        self.values = {}
        for name, value in forms[-1].form_values() if forms else ():
            self.values.setdefault(name, []).append(value.removeprefix("\n"))

    def value(self, name):
        return self.values.get(name, [None])[0]

    def send(self, expect=200, **typed):
        """Returns the text of the reply. A value of None unticks a box. A refused form replaces this one."""
        data = {name: value for name, value in (self.values | typed).items() if value is not None}
        response = self.browser.post(self.path, data, follow=True)
        page = html.fromstring(response.content)
        text = " ".join(page.xpath("//main")[0].text_content().split())
        assert response.status_code == expect, text[:2000]
        if response.status_code != 200:
            self._read(response)
        return text
