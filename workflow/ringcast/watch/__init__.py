"""`ringcast watch`: rounds of reading the live feed, forecasting, publishing and alerting."""
