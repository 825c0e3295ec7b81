"""Our own hindcast of the chance of a storm up to three days ahead. It follows no paper.

odds.py has the formula, features.py its inputs, and fitting.py the search for its weights.
ringcast_outlook.py is the model.
"""
