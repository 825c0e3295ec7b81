"""Any scikit-learn regressor, named in the config. It follows no paper."""
