# The control channels of 5G NR. The slots start with these codes, and take any other within their sizes.
version: 1
stack_size: 512
max_expansions: 512
queue: bucket
bias_gain: 1.3
p_th: 1.0e-8
stack_lanes: 32
code_slots: 8
codes:
  # A DCI at the aggregation levels 1, 2, 4, 8 and 16
  - {standard: nr-downlink, k: 40, n: 108}
  - {standard: nr-downlink, k: 40, n: 216}
  - {standard: nr-downlink, k: 40, n: 432}
  - {standard: nr-downlink, k: 40, n: 864}
  - {standard: nr-downlink, k: 40, n: 1728}
  - {standard: nr-broadcast}
  - {standard: nr-uplink, k: 200, n: 1024}
