"""What is known when: the delays, the screen of faulty wind, and the wind's travel from L1."""
