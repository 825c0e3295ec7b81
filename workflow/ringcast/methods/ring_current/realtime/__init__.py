"""`ringcast` for a live feed, with the networks, trees and calibration of the folder above.

ringcast_realtime.py is the model, and the three files of features are what it sees. It learns from
examples.py, with the faults of faults.py. archive_way.py is its baseline, and feed_states.py its
analysis.
"""
