"""ringcast's own storm probabilities up to three days ahead. They follow no paper.

odds.py has the formula, and fitting.py the search for its weights. ringcast_three_days.py is the
operational model, with its inputs in known_features.py and its alarms in point_forecasts.py.
ringcast_outlook.py is the hindcast from the CME catalogue, with its inputs in features.py.
"""
