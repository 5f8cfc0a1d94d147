"""What every page shares: access, tables, lists, details and forms."""
