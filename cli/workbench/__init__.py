"""`mmal edit`: a local server, and the page on which a plan is changed by hand."""
