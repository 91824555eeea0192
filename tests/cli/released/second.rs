//! What the second release added: more codes, many codes in one core, slots, streams and the C API.

use sha2::{Digest, Sha256};

use super::{
    data,
    stored::{PROVENANCE, arguments, assert_keeps},
};
use crate::support::{Sandbox, finish};

/// A sandbox with the released core `name` in the folder `core`, as far as `program` reads it.
fn with_core(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("core")).unwrap();
    for file in ["design.yaml", "manifest.json"] {
        sandbox.write(&format!("core/{file}"), data(&format!("second/{name}/{file}")));
    }
    sandbox
}

/// A transmitter and a receiver from different releases must agree, also where pacstack derives the code.
#[test]
fn the_same_flags_give_the_same_code() {
    let sandbox = Sandbox::new();
    for line in data("second/codewords.txt").lines() {
        let (flags, codeword) = line.split_once(": ").unwrap();
        let design = sandbox.ok(&format!("inspect --yaml {flags}")).stdout;
        let k = design.lines().find_map(|setting| setting.strip_prefix("k: ")).unwrap().parse().unwrap();
        sandbox.write("design.yaml", design);
        sandbox.write("payload.txt", "1101000".chars().cycle().take(k).collect::<String>());
        assert_eq!(
            sandbox.ok("encode --model design.yaml --in payload.txt").stdout.trim(),
            codeword,
            "{flags}"
        );
    }
}

#[test]
fn design_files_keep_every_setting() {
    let sandbox = Sandbox::new();
    for file in ["line-rate.yaml", "segment.yaml", "slots/design.yaml", "nr-control/design.yaml"] {
        let then = data(&format!("second/{file}"));
        sandbox.write("design.yaml", &then);
        let now = sandbox.ok("inspect --model design.yaml --yaml").stdout;
        let mut settings = now.lines();
        for line in then.lines() {
            assert!(settings.any(|setting| setting == line), "{file} has lost `{line}`:\n{now}");
        }
    }
}

#[test]
fn a_sweep_of_a_stream_opens_whole_and_can_be_extended() {
    let sandbox = Sandbox::new();
    for file in ["line-rate.yaml", "stream.json"] {
        sandbox.write(file, data(&format!("second/{file}")));
    }
    let then = sandbox.json("stream.json");
    sandbox.ok(&format!("{} --resume", arguments(&then)));
    assert_keeps(&sandbox.json("stream.json"), &then, PROVENANCE);

    sandbox.ok(&format!("{} --resume", arguments(&then).replace("--errors 3", "--errors 5")));
    let now = sandbox.json("stream.json");
    assert_keeps(&now["design"], &then["design"], &[]);
    assert_eq!(now["curves"][1]["points"][0]["frame_errors"], 5);
}

/// `program` refuses a core whose signature is not today's, so this holds the signature too.
#[test]
fn a_released_core_gets_the_writes_that_its_release_gave() {
    let writes = with_core("slots").ok("program --core core --slot 1 --n 24 --k 8 --crc crc6").stdout;
    assert_eq!(writes, data("second/slots/writes.txt"));

    let sandbox = with_core("nr-control");
    // Today's model has wider stack decoders, and must still take the writes that firmware has stored.
    sandbox.ok("gen-verilog --model nr-control --out today");
    let signature = |core| sandbox.json(&format!("{core}/manifest.json"))["table_signature"].clone();
    assert!(signature("core").is_u64() && signature("today") == signature("core"));
    for line in data("second/nr-control/digests.txt").lines() {
        let (flags, digest) = line.split_once(": ").unwrap();
        let writes = sandbox.ok(&format!("program --core core --slot 7 {flags}")).stdout;
        let now: String = Sha256::digest(writes).iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(now, digest, "{flags}");
    }
}

#[test]
fn released_firmware_loads_a_slot_of_a_core_that_is_generated_again() {
    let sandbox = with_core("slots");
    let then = sandbox.json("core/manifest.json");
    sandbox.ok("gen-verilog --model core/design.yaml --out core");
    let free = ["rtl", "encoder_rtl", "files", "worst_case_clocks"];
    assert_keeps(&sandbox.json("core/manifest.json"), &then, &free);

    for file in ["firmware_tb.v", "writes.txt"] {
        sandbox.write(&format!("core/{file}"), data(&format!("second/slots/{file}")));
    }
    let run = |tool, flags| finish(sandbox.tool(tool, flags).current_dir(sandbox.path("core"))).succeeded();
    // Icarus warns of an input that is added, and of a port of another width.
    assert_eq!(run("iverilog", "-g2005 -Wportbind -o firmware -c files.f firmware_tb.v").stderr, "");
    assert_eq!(run("vvp", "firmware").stdout, "PASS\n");
}

/// The bindings' own tests hold the library to today's header.
#[test]
fn the_c_header_keeps_every_declaration_and_constant() {
    let statements = |header: &str| -> Vec<String> {
        let code = header.lines().filter(|line| !line.starts_with("//"));
        let ended = code.map(|line| if line.starts_with('#') { format!("{line};") } else { line.into() });
        ended.collect::<String>().split(';').map(|statement| statement.replace(' ', "")).collect()
    };
    let header = concat!(env!("CARGO_MANIFEST_DIR"), "/bindings/c/include/pacstack.h");
    let now = statements(&std::fs::read_to_string(header).unwrap());
    for statement in statements(&data("second/pacstack.h")) {
        assert!(now.contains(&statement), "the header has lost {statement}");
    }
}
