"""What is known when: data latency, quality control, and the solar wind's travel from L1."""
