"""How an anemometer's constants change with time and with air density."""
