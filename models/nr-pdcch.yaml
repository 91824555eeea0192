# A blind search of 5G NR's PDCCH, for four RNTIs at once. The slots hold four DCI sizes at every level, and the BCH.
version: 1
stack_size: 512
max_expansions: 1023
queue: bucket
bias_gain: 1.5
p_th: 1.0e-8
cores: 2
# After a path switch the LLRs are computed again, and an empty candidate has little else to do.
stack_lanes: 32
rnti_ports: 4
id_bits: 8
confidence: true
llr_scale: auto
code_slots: 21
slot_payload: 104
# Most candidates are empty, and use their whole budget. So each DCI has a short one, and more bias to suit it.
codes:
  - {standard: nr-downlink, k: 39, n: 108, max_expansions: 110, bias_gain: 1.9}
  - {standard: nr-downlink, k: 39, n: 216, max_expansions: 195, bias_gain: 1.8}
  - {standard: nr-downlink, k: 39, n: 432, max_expansions: 280, bias_gain: 2.0}
  - {standard: nr-downlink, k: 39, n: 864, max_expansions: 265, bias_gain: 1.95}
  - {standard: nr-downlink, k: 39, n: 1728, max_expansions: 265, bias_gain: 1.95}
  - {standard: nr-downlink, k: 56, n: 108, max_expansions: 75, bias_gain: 2.3}
  - {standard: nr-downlink, k: 56, n: 216, max_expansions: 195, bias_gain: 1.8}
  - {standard: nr-downlink, k: 56, n: 432, max_expansions: 260, bias_gain: 2.0}
  - {standard: nr-downlink, k: 56, n: 864, max_expansions: 230, bias_gain: 2.0}
  - {standard: nr-downlink, k: 56, n: 1728, max_expansions: 230, bias_gain: 2.0}
  - {standard: nr-broadcast}
