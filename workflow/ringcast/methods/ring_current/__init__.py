"""The model `ringcast`. It follows no paper, but generalises Burton's equation.

ensemble.py blends its parts. network.py has the equation, and training.py fits it. trees.py has the
linear model and the trees, and calibration.py the intervals. ringcast.py is its form for final
data, with the inputs of features.py and wind_features.py. realtime/ holds its operational form.
"""
