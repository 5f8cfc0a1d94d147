import html
import json
import re


def charts_in(page):
    return [json.loads(text) for text in re.findall(r'<script type="application/json">(.*?)</script>', page)]


def kept_in(page):
    return {name: html.unescape(value) for name, value in re.findall(r'name="(kept\w*)" value="(.*?)"', page)}
