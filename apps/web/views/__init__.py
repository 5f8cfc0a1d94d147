"""The views that each app's pages are made from."""
