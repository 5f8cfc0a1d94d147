"""Where a request comes from."""

import ipaddress
import re

from django.conf import settings
from django.http import HttpRequest

# Some proxies add the port.
WITH_PORT = re.compile(r"\[(.*)\](?::\d+)?|([\d.]+):\d+")


def address_of(request: HttpRequest) -> str:
    """The client's address, or for IPv6 its network, since one subscriber has a whole /64."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    # Each proxy adds one entry at the end. What stands before those is the client's own word.
    text = hops[-1 - settings.PROXIES if len(hops) > settings.PROXIES else -1].strip()
    if found := WITH_PORT.fullmatch(text):
        text = found[1] or found[2]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return hops[-1]
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
