"""HTTP clients under the environment's proxy settings, and whom to blame when a connection fails."""

from typing import Any
from urllib.request import getproxies, proxy_bypass

import httpx
import socksio

from kijun.errors import KijunError

# httpx lets socksio's own error through when a proxy does not speak SOCKS.
PROXY_ERRORS = (httpx.ProxyError, socksio.SOCKSError)


def http_client(**options: Any) -> httpx.Client:
    try:
        return httpx.Client(**options)
    except (ValueError, OSError, httpx.InvalidURL) as error:
        # httpx quotes the proxy's address, which may hold a password.
        cause = error.strerror if isinstance(error, OSError) else "use http://, https:// or socks5://"
        raise KijunError(
            "the environment's proxy or certificate settings cannot be used "
            f"(HTTP_PROXY, HTTPS_PROXY, ALL_PROXY, SSL_CERT_FILE): {cause}"
        ) from None


def first_hop(url: httpx.URL, server: str) -> str:
    """What a connection for this address goes to: `server`, or a proxy, named by its variable."""
    proxies = getproxies()
    scheme = next((scheme for scheme in (url.scheme, "all") if proxies.get(scheme)), None)
    if scheme is None or proxy_bypass(url.netloc.decode()):
        return server
    return f"the proxy in {scheme.upper()}_PROXY (NO_PROXY can exempt {server})"
