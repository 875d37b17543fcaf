"""Results, controllers and runs as a web page, and in a notebook."""
