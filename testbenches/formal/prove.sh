#!/usr/bin/env bash
# Proves properties of the RTL for all time, with Yosys and its ABC.
#
#   prove.sh systolic|bucket|paged RTL_FOLDER PATHS METRIC_BITS     a queue, by induction; paged is bucket with its bitmap in RAM
#   prove.sh streams RTL_FOLDER BEATS IN_BITS OUT_BITS USER_BITS     a decoder's ports, by PDR
#   prove.sh slots RTL_FOLDER SLOTS CODES IN_BITS OUT_BITS USER_BITS     a decoder with slots, by induction
#   prove.sh encoder RTL_FOLDER LATENCY CODEWORD...     an encoder, given each payload bit's codeword, by PDR
#   prove.sh scheduler RTL_FOLDER STACKS DEADLINE PLACE_BITS     the two tiers' order and deadline, by induction
#
# Exits with 0 for a proof, 1 for a counterexample, and 2 for anything else.
set -euo pipefail

usage() {
  sed -n '4,8s/^# *//p' "$0" >&2
  exit 2
}

# Writes model.aig, where every register without an initial value powers up free, and step.aig, where all do.
elaborate() {
  local top=$1 parameters=$2 before_flattening=$3 after_flattening=$4
  yosys -q -p "
    read_verilog -defer pacstack_*.v; read_verilog -defer -sv -formal *_proof.v *_invariants.v
    hierarchy -top $top $parameters; proc; memory_collect; memory_map; $before_flattening
    flatten; cd $top; $after_flattening
    cd; opt -keepdc -fast; techmap; setundef -undriven -anyseq; setundef -anyseq; opt -keepdc -fast
    dffunmap; aigmap; opt_clean; select -assert-min 1 t:\$assert; write_aiger -zinit model.aig
    setattr -unset init; techmap -max_iter 1 -map hypothesis.map -autoproc; techmap; aigmap
    write_aiger -zinit step.aig" || exit 2
}

probe() { echo "connect -nounset -set g_$queue.u_probes.$1 g_$queue.u_queue.${2:-$1};"; }

systolic_probes() {
  for ((i = 0; i < paths; i++)); do
    for name in valid_q metric_q address_q; do probe "g_cell[$i].$name"; done
  done
}

bucket_probes() {
  for name in {state,count,fresh,free_head,fresh_left,ready_for_push,linking,changing,changing_bucket}_q {,new_}head; do
    probe "$name"
  done
  probe empty empty_o
  if ((offset_bits == 0)); then
    probe occupied g_flat.u_occupied.members_q
  else
    for name in {pages,page,writing}_q changed {highest,lowest}_o; do probe "g_paged.${name%_o}" "g_paged.u_occupied.$name"; done
    for ((i = 0; i < 1 << (metric_bits - offset_bits); i++)); do
      probe "g_paged.g_page[$i].word" "g_paged.u_occupied.u_pages.words[$i]"
    done
  fi
  for ((i = 0; i < 1 << metric_bits; i++)); do probe "g_head[$i].word" "u_heads.words[$i]"; done
  for ((i = 0; i < paths; i++)); do probe "g_link[$i].word" "u_links.words[$i]"; done
}

# The probe's scope, the part of the design under proof, then names; NAME=SIGNAL where the two differ.
# The probe of an output port has the port's name without its _o.
part_probes() {
  local scope=$1 part=$2 name probe
  shift 2
  for name; do
    probe=${name%=*}
    echo "connect -nounset -set u_probes.$scope${probe%_o} $under_proof.$part${name#*=};"
  done
}

slots_probes() {
  local under_proof=u_decoder
  part_probes "" "" known readout_code "result_status=user[1:0]"
  part_probes "" u_loader. {filled,in_ram}_o {slot,loading}_q
  part_probes "" u_admission. {between_frames,whole,draining,in_ram,index_0,index_1}_q {newest_bank,oldest_bank,has_room}_o
  part_probes "" u_beat_counter. {held,misshapen}_o
  part_probes "" u_gather. gather_state=state_q last_q {tready,word_valid,word_last}_o
  part_probes "" u_input. {full,misshapen,write_bank,read_bank}_q ready_o
  part_probes "" u_stack.u_search. search_state=state_q running_q status_o
  part_probes "" u_readout. busy_o delivering_q
  part_probes "" u_side_band. side_between_frames=between_frames_q {head,tail,fetched}_q oldest_o
  for ((i = 0; i < 8; i++)); do part_probes "g_word[$i]." u_side_band. "word=u_words.words[$i]"; done
}

scheduler_probes() {
  local under_proof=u_scheduler
  part_probes "" "" arrived released barrier_q busy collected picked_q=u_roster.picked_q
  part_probes "" u_reorder. {accepted,readable,head,write,write_place,write_result,fetched,staged}_q \
    stored_{result,misshapen} staged_{result,misshapen}_q
  part_probes g_queue. u_queue. {tail,target,copying,reading,read_chunk}_q {waiting,loaded}_o first=head_q fetching=fetched_q
  for ((i = 0; i < 4; i++)); do
    part_probes "g_entry[$i]." u_queue. "tag=u_tags.words[$i]" "word=g_half[0].u_words.words[$((2 * i + 1))]"
  done
  for ((i = 0; i < stacks; i++)); do part_probes "g_stack[$i]." "u_roster.g_stack[$i]." tag_q older_q; done
  for ((i = 0; i < 1 << place_bits; i++)); do
    part_probes "g_place[$i]." u_reorder. "result=u_results.words[$i]" "wrong_length=u_marks.words[$i]"
  done
  ((deadline > 0)) || return 0
  part_probes g_deadline. g_deadline.u_overdue. {read_address,write_address,warm,expires,in_time,in_room}_q ended
  for ((i = 0; i < deadline - 7; i++)); do
    part_probes "g_deadline.g_word[$i]." g_deadline.u_overdue. "word=u_line.words[$i]"
  done
}

# COMMANDS [MODEL]
abc() { yosys-abc -c "read ${2:-model}.aig; fold; strash; $1" || exit 2; }

# The base case, then the step over so many clocks. If the step fails, a deeper search looks for a real fault.
induct() {
  local holds='No output asserted'
  verdict=$(abc "bmc3 -F $(($1 + 1))")
  [[ $verdict == *"$holds"* ]] || return 0
  if [[ $(abc "bmc3 -g -S $1 -F $(($1 + 1))" step) == *"$holds"* ]]; then
    verdict='Property proved'
  else
    verdict=$(abc 'bmc3 -g -F 40 -T 300')
  fi
}

(($# >= 2)) || usage
subject=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")"/*.{v,map} "$2"/pacstack_*.v "$work" || exit 2

case $subject/$# in
  systolic/4 | bucket/4 | paged/4)
    queue=${subject/paged/bucket} paths=$3 metric_bits=$4 offset_bits=0
    if [[ $queue == bucket ]]; then bucket=1 span=6; else bucket=0 span=3; fi
    if [[ $subject == paged ]]; then offset_bits=$((metric_bits / 2)); fi
    cd "$work"
    elaborate queue_proof \
      "-chparam PATHS $paths -chparam METRIC_BITS $metric_bits -chparam BUCKET $bucket -chparam OFFSET_BITS $offset_bits" \
      "" "$("${queue}_probes")"
    induct $span
    ;;
  scheduler/5)
    stacks=$3 deadline=$4 place_bits=$5
    cd "$work"
    elaborate scheduler_proof "-chparam STACKS $stacks -chparam DEADLINE $deadline -chparam PLACE_BITS $place_bits" \
      "" "$(scheduler_probes)"
    induct 3
    ;;
  streams/6)
    cd "$work"
    # The rules must hold whatever the search finds, so its children and its queue become free
    # inputs. That only adds behaviours, and it spares the prover the arithmetic.
    elaborate stream_proof "-chparam BEATS $3 -chparam IN_BITS $4 -chparam OUT_BITS $5 -chparam USER_BITS $6" \
      "delete pacstack_stack/u_children pacstack_stack/u_queue" ""
    verdict=$(abc 'dc2; pdr -T 300')
    ;;
  slots/7)
    cd "$work"
    # As above, and the tables' answers are free too.
    elaborate slots_proof \
      "-chparam SLOTS $3 -chparam CODES $4 -chparam IN_BITS $5 -chparam OUT_BITS $6 -chparam USER_BITS $7" \
      "delete pacstack_stack/u_children pacstack_stack/u_queue pacstack_decoder/u_*_table" "$(slots_probes)"
    induct 3
    ;;
  encoder/*)
    (($# >= 4)) || usage
    latency=$3 n=${#4}
    shift 3
    cd "$work"
    generator="$(($# * n))'b$(printf %s "$@")"
    elaborate encoder_proof "-chparam K $# -chparam N $n -chparam LATENCY $latency -chparam GENERATOR $generator" "" ""
    verdict=$(abc 'dc2; pdr -T 300')
    ;;
  *) usage ;;
esac

if [[ $verdict =~ 'was asserted in frame '([0-9]+) ]]; then
  echo "FAILED: $subject: an assertion fails in clock ${BASH_REMATCH[1]}"
  exit 1
elif [[ $verdict == *'Property proved'* ]]; then
  echo "PROVED: $subject"
else
  echo "UNDECIDED: $subject: $verdict" >&2
  exit 2
fi
