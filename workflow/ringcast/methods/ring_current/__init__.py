"""Our own model, `ringcast`. It follows no paper, but generalises Burton's equation.

ringcast.py is the model. network.py has the equation, and training.py fits it. trees.py has the
linear model and the trees, and calibration.py the intervals. features.py and wind_features.py have
its inputs. realtime/ holds its form for a live feed.
"""
