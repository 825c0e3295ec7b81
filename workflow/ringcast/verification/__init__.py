"""`ringcast score`: verifying forecasts that were saved or recorded, and their alerts."""
