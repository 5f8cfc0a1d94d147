"""What pages and routes share. It has no models."""
