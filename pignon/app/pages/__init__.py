"""One module a page. The factory registers the `blueprint` of each."""
