"""The web server behind `kijun serve`: the SPARQL endpoint, the JSON API and the site's pages.

`server` listens, with `http_parser` limiting each connection, and `app` assembles the application. A
request passes through `middleware` and `cache`, and then reaches one of these routes:

- `protocol` for /sparql and /graphs, with `service` describing the endpoint;
- `area_routes` for /api/areas, and `check_route` for /check;
- `site_routes` for every other address.

A route reads the data through a `snapshot`, which is one build of the dataset. `builds` and `store_builds`
switch to a new one when the dataset is rebuilt or pushed. The routes share `typed_routes` to declare their
parameters, `parameters` to read them, `negotiation` to choose a format, and `problems` to report an error.
"""
