"""Results as tables, pictures, reports, exchange files and a service."""
