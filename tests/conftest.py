import ipaddress
import socket

import pytest


def _refuse_unless_loopback(host):
    if host in (None, "", "localhost"):
        return
    try:
        if ipaddress.ip_address(host).is_loopback:
            return
    except ValueError:
        pass
    raise RuntimeError(f"The tests may only reach loopback addresses, not {host!r}")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Refuse every other address before anything is sent or resolved."""

    def guard(method):
        def guarded(self, address):
            if self.family in (socket.AF_INET, socket.AF_INET6):
                _refuse_unless_loopback(address[0])
            return method(self, address)

        return guarded

    resolve = socket.getaddrinfo

    def guarded_resolve(host, *args, **kwargs):
        _refuse_unless_loopback(host)
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket.socket, "connect", guard(socket.socket.connect))
    monkeypatch.setattr(socket.socket, "connect_ex", guard(socket.socket.connect_ex))
    monkeypatch.setattr(socket, "getaddrinfo", guarded_resolve)


@pytest.fixture(autouse=True)
def own_settings(monkeypatch, tmp_path_factory):
    """Keep the developer's own sources and cache out of every test."""
    monkeypatch.delenv("ORGTRANS_SOURCES", raising=False)
    monkeypatch.setenv("ORGTRANS_CACHE", str(tmp_path_factory.mktemp("cache")))
