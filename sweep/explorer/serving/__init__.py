"""The web server, and its page that lists the bundled studies."""
