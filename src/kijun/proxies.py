"""Makes HTTP clients that follow the environment's proxy settings, for `kijun fetch` and external stores.

When a connection fails, the fault may be the proxy's and not the server's. `first_hop` says which of them
the error message should name.
"""

from typing import Any
from urllib.request import getproxies, proxy_bypass

import httpx
import socksio

from kijun.errors import KijunError

# httpx lets socksio's own error through when a proxy does not speak SOCKS.
PROXY_ERRORS = (httpx.ProxyError, socksio.SOCKSError)


def http_client(**options: Any) -> httpx.Client:
    """Makes an httpx client, and turns unusable proxy or certificate settings into a clear error."""
    try:
        return httpx.Client(**options)
    except (ValueError, OSError, httpx.InvalidURL) as error:
        # httpx's own message is not passed on, because it quotes the proxy's address
        # and any password in it.
        cause = error.strerror if isinstance(error, OSError) else "use http://, https:// or socks5://"
        raise KijunError(
            "the environment's proxy or certificate settings cannot be used "
            f"(HTTP_PROXY, HTTPS_PROXY, ALL_PROXY, SSL_CERT_FILE): {cause}"
        ) from None


def first_hop(url: httpx.URL, server: str) -> str:
    """Names what a request for `url` connects to: a proxy if one applies, and otherwise `server`."""
    proxies = getproxies()
    scheme = next((scheme for scheme in (url.scheme, "all") if proxies.get(scheme)), None)
    if scheme is None or proxy_bypass(url.netloc.decode()):
        return server
    return f"the proxy in {scheme.upper()}_PROXY (NO_PROXY can exempt {server})"
