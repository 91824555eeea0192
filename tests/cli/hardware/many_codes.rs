//! Cores for many codes: `codes`, `--code`, `--code-slots` and `program`.

use super::{
    plant_fault,
    proofs::{catches, prove},
    rtl_path,
    simulation::run_testbench,
    with_core,
};
use crate::support::{Sandbox, finish};

const LIST: &str = "\
stack_size: 3
max_expansions: 20
lanes: 4
codes:
  - {n: 32, k: 12}
  - {n: 21, k: 6, crc: crc6, profile: ga, rate_matching: puncture}
  - {n: 16, k: 15, taps: '111'}
";

/// A sandbox with the list in `list.yaml`, and its core in `core/`.
fn with_list(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("list.yaml", LIST);
    sandbox.ok(&format!("gen-verilog --model list.yaml --out core {flags}"));
    sandbox
}

fn cocotb(sandbox: &Sandbox, tests: &str) -> String {
    let mut command = sandbox.python_tool("python", "");
    command.args([&format!("{}/testbenches/cocotb/test_{tests}.py", env!("CARGO_MANIFEST_DIR")), "core"]);
    command.env("PACSTACK", env!("CARGO_BIN_EXE_pacstack")).env("PYTHONDONTWRITEBYTECODE", "1");
    finish(&mut command).succeeded().stdout
}

#[test]
fn the_manifest_lists_the_codes_and_the_design_file_gives_the_same_core() {
    let sandbox = with_list("--code-slots 4");
    let manifest = sandbox.json("core/manifest.json");
    let codes = serde_json::json!([{"n": 32, "k": 12}, {"n": 21, "k": 6}, {"n": 16, "k": 15}]);
    assert_eq!(manifest["codes"], codes);
    assert_eq!([&manifest["n"], &manifest["k"], &manifest["code_slots"]], [32, 15, 4]);
    sandbox.ok("gen-verilog --model core/design.yaml --out again");
    assert_eq!(sandbox.json("again/manifest.json"), manifest);
    let signature = format!("`0x{:08x}`", manifest["table_signature"].as_u64().unwrap());
    for fact in [&signature, "| `0x008` | `CHECKSUM` |", "| 1 | PAC(21,6) |", ".s_axil_awaddr(load_awaddr)"] {
        assert!(sandbox.read("core/datasheet.md").contains(fact), "{fact}");
    }

    sandbox.ok("gen-verilog --model list.yaml --code 1 --out one");
    assert!(sandbox.json("one/manifest.json").get("codes").is_none());
    assert!(!sandbox.read("one/rtl/pacstack_decoder.v").contains("tdest"));
}

#[test]
fn code_picks_an_entry_for_the_commands_that_need_one() {
    let sandbox = Sandbox::new();
    sandbox.write("list.yaml", LIST);
    sandbox.write("data.txt", "101101\n");
    let alone =
        sandbox.ok("encode --n 21 --k 6 --crc crc6 --profile ga --rate-matching puncture --in data.txt");
    assert_eq!(sandbox.ok("encode --model list.yaml --code 1 --in data.txt").stdout, alone.stdout);
    sandbox.write("sent.txt", alone.stdout);
    assert_eq!(
        sandbox.ok("decode --model list.yaml --code 1 --in-format bits --in sent.txt").stdout,
        "101101\n"
    );
    for command in [
        "encode",
        "decode",
        "fer --ebn0 3",
        "quant-loss",
        "construct",
        "inspect --svg a.svg",
        "sim --in sent.txt",
    ] {
        sandbox.run(&format!("{command} --model list.yaml")).failed_with(2, &["3 codes", "--code 0 to 2"]);
    }
    assert!(sandbox.ok("inspect --model list.yaml").stdout.contains("tables of the codes"));
}

#[test]
fn a_list_that_cannot_be_built_is_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    for (yaml, flags, cause) in [
        (LIST, "--code 3", "give 0 to 2"),
        (LIST, "--code-slots 2", "give 3 to 256"),
        (LIST, "--cores 2 --deadline 9000", "--cores 2 is not allowed: with many codes"),
        (LIST, "--deadline 20", "--deadline 20 is not allowed: a frame without noise takes"),
        ("n: 32", "--code 1", "no `codes` list"),
        ("codes: []", "", "has 0 entries"),
        ("codes: 3", "", "give a list"),
        ("n: 32\ncodes: [{k: 8}]", "", "`n` belongs to a code"),
        ("codes: [{n: 32}, {n: 32, lanes: 2}]", "", "entry 1 of `codes`: `lanes` belongs to the decoder"),
        ("codes: [{n: 32}, {n: 32, k: 40}]", "", "entry 1 of `codes`: --k 40"),
        ("codes:\n  - {n: 32}\n  - {n: 32, crd: crc6}", "", "line 3: unknown key `crd`"),
    ] {
        sandbox.write("list.yaml", yaml);
        sandbox.run(&format!("gen-verilog --model list.yaml --out core {flags}")).failed_with(2, &[cause]);
        assert!(!sandbox.path("core").exists());
    }
}

#[test]
fn program_prints_writes_and_refuses_what_the_core_cannot_hold() {
    let sandbox = with_list("--code-slots 4");
    let program = |flags: &str| sandbox.run(&format!("program --core core --slot {flags}"));
    let writes = sandbox.read("core/vectors/writes.hex");
    assert!(writes.starts_with("00000000 00000003\n00000004 "), "{writes}");
    for same_code in ["--code 0", "--n 32 --k 12", "--n 32 --k 12 --lanes 4", "--model list.yaml --code 0"] {
        assert_eq!(program(&format!("3 {same_code}")).succeeded().stdout, writes, "{same_code}");
    }
    for (flags, cause) in [
        ("4 --n 16", "give 0 to 3"),
        ("0", "give the code to load"),
        ("0 --n 33 --k 8", "33 bits to send, and there is room for 32"),
        ("0 --n 32 --k 16", "16 payload bits, and there is room for 15"),
        ("0 --n 16 --poly 3211", "11 taps, and there is room for 7"),
        ("0 --n 32 --k 2 --crc 0x4C11DB7 --profile ga", "26 check bits, and there is room for 24"),
        ("0 --n 16 --k 4 --crc crc6 --profile ga --crc-trials 65", "65 CRC trials"),
        ("0 --n 16 --stack-size 8", "--stack-size is fixed in the core"),
    ] {
        let run = program(flags);
        run.failed_with(2, &[cause]);
        assert_eq!(run.stdout, "");
    }
    sandbox.write("core/design.yaml", sandbox.read("core/design.yaml").replace("flips: 3", "flips: 2"));
    program("0 --n 16").failed_with(2, &["design.yaml was edited"]);
    with_list("").run("program --core core --slot 0 --n 16").failed_with(2, &["it has no slots"]);
}

#[test]
fn a_slot_takes_24_check_bits_and_refuses_crc32() {
    let sandbox = Sandbox::new();
    sandbox.ok("gen-verilog --n 64 --code-slots 2 --stack-size 3 --max-expansions 40 --out core");
    let program =
        |crc| sandbox.run(&format!("program --core core --slot 1 --n 64 --k 8 --profile ga --crc {crc}"));
    program("crc24a").succeeded();
    program("crc32").failed_with(2, &["32 check bits, and there is room for 24"]);
}

#[test]
fn the_testbenches_pass_and_notice_faults() {
    for (flags, faults) in [
        (
            "",
            &[
                ("admission", "if (newest_bank_o) index_1_q", "if (oldest_bank_o) index_1_q"),
                ("decoder", "{1'b0, s_axis_tdest} >> INDEX_BITS == 9'd0 && ", ""),
                ("table_recovery", "if (first_q[s]) ", "if (1'b0) "),
                ("encoder", "convolved & kept", "convolved"),
            ][..],
        ),
        ("--code-slots 4", &[("loader", "{sum_q[30:0], sum_q[31]}", "sum_q")]),
    ] {
        let sandbox = with_list(flags);
        assert_eq!(run_testbench(&sandbox, "icarus").succeeded().stdout.matches("PASS").count(), 2);
        for (module, sound, faulty) in faults {
            let original = plant_fault(&sandbox, module, sound, faulty);
            let run = run_testbench(&sandbox, "icarus");
            assert!(run.code != Some(0) && run.stdout.contains("FAIL"), "{sound}: {run:?}");
            sandbox.write(&rtl_path(module), original);
        }
    }
}

#[test]
fn fusesoc_simulates_a_core_with_slots_and_its_testbenches_lint() {
    let sandbox = with_list("--code-slots 4");
    sandbox.write("fusesoc.conf", "[main]\ncache_root = cache\n");
    let arguments = "--config fusesoc.conf --cores-root core run --target sim pacstack:pac:pacstack";
    assert!(finish(&mut sandbox.python_tool("fusesoc", arguments)).succeeded().stdout.contains("PASS"));
    for (list, testbench) in [("files", "tb"), ("encoder", "encoder_tb")] {
        let lint =
            format!("--lint-only -Wall --timing -F core/{list}.f core/testbench/pacstack_{testbench}.v");
        finish(&mut sandbox.tool("verilator", &lint)).succeeded();
    }
}

#[test]
fn outside_axi_clients_pick_codes_and_load_slots() {
    let sandbox = with_list("--code-slots 4");
    for (tests, summary) in [("codes", "TESTS=4 PASS=4"), ("encoder", "TESTS=2 PASS=2")] {
        let printed = cocotb(&sandbox, tests);
        assert!(printed.contains(summary), "{printed}");
    }
}

#[test]
fn sim_runs_one_code_of_a_generated_core_and_loads_its_slots() {
    let report = with_list("--code-slots 4").ok("sim --core core --code 1 --frames 30").stdout;
    for fact in
        ["at full rate: 30 frames", "| PAC(21,6) |", "after 2 codes were loaded", " dB: 30 frames", "PASS"]
    {
        assert!(report.contains(fact), "no `{fact}` in: {report}");
    }
}

#[test]
fn a_core_with_slots_keeps_the_axi_rules_whatever_its_tables_hold() {
    let sandbox = with_core("--n 8 --stack-size 2 --max-expansions 8 --code-slots 2");
    let formal = concat!(env!("CARGO_MANIFEST_DIR"), "/testbenches/formal");
    finish(sandbox.tool("verilator", "--lint-only -Wall -y core/rtl slots_proof.v -y").arg(formal))
        .succeeded();
    let sizes = "2 1 16 8 6";
    prove(&sandbox, "slots", sizes).succeeded();
    let overwrites_a_code_in_use = ("loader", "loading_q && in_use_q", "1'b0");
    let drops_a_response = ("bus", "write_ready_o || bvalid_o && !bready_i", "write_ready_o");
    let decodes_without_a_code = ("beat_counter", "!known_i || ", "");
    catches(&sandbox, "slots", sizes, &[overwrites_a_code_in_use, drops_a_response, decodes_without_a_code]);
}
