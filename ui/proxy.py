"""QGIS's proxy settings, as the variables that Python and pip read."""

from __future__ import annotations

from urllib.parse import quote, urlsplit

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..engine.scenario import InputError
from .text import tr


def proxy_variables() -> dict[str, str]:
    """Empty if QGIS has no proxy of its own, since the child then finds the system's."""
    manager = QgsNetworkAccessManager.instance()
    proxy = manager.fallbackProxy()
    if not proxy.hostName():
        return {}
    if proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy:
        raise InputError(tr("Spillover cannot download through a SOCKS proxy. Set an HTTP proxy in QGIS's options."))
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    address = f"http://{login}{proxy.hostName()}:{proxy.port()}"
    direct = [
        urlsplit(url if "//" in url else f"//{url}").netloc for url in manager.noProxyList() + manager.excludeList()
    ]
    variables = {"http_proxy": address, "https_proxy": address, "no_proxy": ",".join(filter(None, direct))}
    return {**variables, **{name.upper(): value for name, value in variables.items()}}
