//! The proofs in `testbenches/formal`, and a planted fault for each thing that they claim.

use super::{plant_fault, rtl_path, with_core};
use crate::support::{Finished, Sandbox, finish};

pub(super) fn prove(sandbox: &Sandbox, subject: &str, sizes: &str) -> Finished {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/testbenches/formal/prove.sh");
    let folder = if subject == "encoder" { "encoder_rtl" } else { "rtl" };
    finish(&mut sandbox.tool(script, &format!("{subject} core/{folder} {sizes}")))
}

pub(super) fn catches(sandbox: &Sandbox, subject: &str, sizes: &str, faults: &[(&str, &str, &str)]) {
    for (module, sound, faulty) in faults {
        let original = plant_fault(sandbox, module, sound, faulty);
        let run = prove(sandbox, subject, sizes);
        assert!(run.code == Some(1) && run.stdout.contains("FAILED"), "{sound}: {run:?}");
        sandbox.write(&rtl_path(module), original);
    }
}

#[test]
fn the_systolic_queue_keeps_order_and_addresses() {
    let sandbox = with_core("--n 8");
    prove(&sandbox, "systolic", "4 4").succeeded();
    let loses_order = ("systolic_queue", "push_metric_i >= metric_q", "push_metric_i <= metric_q");
    let evicts_for_a_worse_path = ("systolic_queue", "push_i && yields[PATHS-1]", "push_i");
    let uses_an_address_twice =
        ("systolic_queue", "{1'b0, metric_q, pop_address_o}", "{1'b0, metric_q, address_q}");
    catches(&sandbox, "systolic", "3 2", &[loses_order, evicts_for_a_worse_path, uses_an_address_twice]);
}

#[test]
fn the_bucket_queue_keeps_order_and_addresses() {
    let sandbox = with_core("--n 8 --queue bucket");
    prove(&sandbox, "bucket", "4 2").succeeded();
    let evicts_the_best = ("bucket_queue", "push_i ? worst : best_o", "best_o");
    let leaks_an_address = ("bucket_queue", "if (frees) free_head_q <= address_q;", "");
    let removes_what_it_names = ("bucket_queue", "UNLINK && !keep_i", "UNLINK");
    catches(&sandbox, "bucket", "2 2", &[evicts_the_best, leaks_an_address, removes_what_it_names]);
}

#[test]
fn so_does_the_bucket_queue_with_its_bitmap_in_ram() {
    let sandbox = with_core("--n 8 --queue bucket");
    prove(&sandbox, "paged", "3 2").succeeded();
    let trusts_a_stale_page = ("paged_bitmap", "stale_q ? {WIDTH{1'b0}} : word", "word");
    let drops_a_whole_page = ("paged_bitmap", "remove_i && alone_q) pages_q", "remove_i) pages_q");
    let names_a_wrong_heir = ("paged_bitmap", "foresee_i && alone_q", "foresee_i");
    catches(&sandbox, "paged", "2 2", &[trusts_a_stale_page, drops_a_whole_page, names_a_wrong_heir]);
}

#[test]
fn the_encoder_keeps_the_axi_rules_and_gives_each_frame_its_codeword_on_time() {
    let sandbox = with_core("--n 9 --k 2 --crc 0x7 --rate-matching repeat");
    sandbox.write("payloads.txt", "10\n01\n");
    let sizes = format!("4 {}", sandbox.ok("encode --model core/design.yaml --in payloads.txt").stdout);
    prove(&sandbox, "encoder", &sizes).succeeded();
    let harness = concat!(env!("CARGO_MANIFEST_DIR"), "/testbenches/formal/encoder_proof.v");
    finish(sandbox.tool("verilator", "--lint-only -Wall -GK=2 -GN=9 -y core/encoder_rtl").arg(harness))
        .succeeded();
    let changes_a_beat = ("encoder_stage", "advance_i && valid_i", "valid_i");
    let loses_a_frame = ("encoder_skid", "waiting_q ? word_q : tdata_i", "tdata_i");
    let halves_the_rate = ("encoder_skid", "!reset_i && !waiting_d", "!reset_i && !valid_o");
    let waits_for_tready = ("encoder", "!m_axis_tvalid || m_axis_tready", "m_axis_tready");
    let sends_a_wrong_crc = ("encoder", ".data_i(payload[", ".data_i(~payload[");
    let faults = [changes_a_beat, loses_a_frame, halves_the_rate, waits_for_tready, sends_a_wrong_crc];
    catches(&sandbox, "encoder", &sizes, &faults);
}

#[test]
fn both_streams_keep_the_axi_rules() {
    let sandbox = with_core("--n 8 --stack-size 2 --max-expansions 8");
    // Unlike the other harnesses, this one needs a generated core to be linted against.
    let harness = concat!(env!("CARGO_MANIFEST_DIR"), "/testbenches/formal/stream_proof.v");
    finish(sandbox.tool("verilator", "--lint-only -Wall -y core/rtl").arg(harness)).succeeded();
    let sizes = "4 16 8 6";
    prove(&sandbox, "streams", sizes).succeeded();
    let withdraws_a_beat = ("output", "else if (tready_i)", "else");
    let changes_a_beat = ("search", "finished_o && !output_busy_i", "finished_o");
    let takes_a_frame_without_room = ("input", "ready_o <= !full_d[write_bank_d]", "ready_o <= 1'b1");
    catches(&sandbox, "streams", sizes, &[withdraws_a_beat, changes_a_beat, takes_a_frame_without_room]);
}

#[test]
fn two_tiers_give_each_frame_one_result_in_order_and_on_time() {
    let sandbox = with_core("--n 8 --cores 1");
    let formal = concat!(env!("CARGO_MANIFEST_DIR"), "/testbenches/formal");
    let mut lint = sandbox.tool("verilator", "--lint-only -Wall -y core/rtl scheduler_proof.v -y");
    finish(lint.arg(formal)).succeeded();
    prove(&sandbox, "scheduler", "2 18 3").succeeded();
    let repeats_a_result = ("reorder", "if (read) head_q <= head_q + 1'b1;", "");
    let loses_a_result = ("reorder", "!tvalid_o || tready_i", "1'b1");
    let is_late = ("scheduler", "READ_CLOCKS = 5", "READ_CLOCKS = 4");
    catches(&sandbox, "scheduler", "1 12 3", &[repeats_a_result, loses_a_result, is_late]);
}
