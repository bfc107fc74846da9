// On a static host, /id/table/…#part arrives at a folder's index.html. Go on to the page, and keep the part.
location.replace(document.querySelector("link[rel=canonical]").href + location.hash);
