"""The operational `ringcast`, with the networks, trees and calibration of the folder above.

ringcast_realtime.py is the model, and three files hold its features. It learns from examples.py,
with the faults of faults.py. final_data_baseline.py is its baseline, feed_states.py its analysis.
"""
