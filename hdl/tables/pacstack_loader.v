// Loads codes into slots, and keeps the state of each slot. datasheet.md has the register map.
//
// A load has three steps. A write to SLOT empties a slot, writes to WORD give its tables in order, and a write of
// the right checksum to CHECKSUM marks the slot as filled. A write to NEXT ends a table of which the code needs no
// more rows. A write that is wrong or stray gets SLVERR and ends the load, so a slot that is only partly loaded stays empty.

`default_nettype none

module pacstack_loader #(
    // Code slots
    parameter integer SLOTS = 8,
    // Bits in a slot's number
    parameter integer INDEX_BITS = 3,
    // How many slots a reset fills, with the codes that are in ROM
    parameter integer CODES = 3,
    // The checksum's initial value. It differs between cores whose tables have different layouts, so a core refuses
    // a code that was prepared for another.
    parameter [31:0] SIGNATURE = 32'd0,
    // The tables of a code, of which the last has its nodes
    parameter integer TABLES = 6,
    // The most frames that may need a slot's tables at once
    parameter integer FRAMES = 3,
    // For pacstack_node_check
    parameter integer DEPTH = 7,
    parameter integer NODE_LEVEL = 4,
    parameter integer NODE_STRIDE = 1,
    parameter integer METRIC_BITS = 7
) (
    input  wire                             clk_i,
    input  wire                             reset_i,

    // From and to pacstack_bus. offered_i is the data of a write in the clock before it is taken.
    input  wire [31:0]                      offered_i,
    input  wire [31:0]                      word_i,
    input  wire                             write_slot_i,
    input  wire                             write_word_i,
    input  wire                             write_next_i,
    input  wire                             write_checksum_i,
    input  wire                             write_stray_i,
    output wire                             waits_o,
    output wire                             refuses_o,
    // The register STATUS, and the STATE of the slot asked_i
    output wire [1:0]                       status_o,
    input  wire [INDEX_BITS-1:0]            asked_i,
    output wire [1:0]                       state_o,

    // For each slot: whether it has a code, and whether that code is in RAM and not in ROM
    output reg  [(1<<INDEX_BITS)-1:0]       filled_o,
    output reg  [(1<<INDEX_BITS)-1:0]       in_ram_o,
    // The codes of those frames, each as {in RAM, slot}. A write to WORD waits while one of them still needs the slot
    // that is being loaded.
    input  wire [FRAMES*(INDEX_BITS+1)-1:0] codes_in_use_i,

    // To and from the tables, with a bit for each; pacstack_table_ram describes these. They lie all over a chip, so
    // both ways have a register. That is in time, since writes are at least three clocks apart.
    output reg                              restart_o,
    output reg  [TABLES-1:0]                loads_o,
    output reg  [TABLES-1:0]                ends_o,
    input  wire [TABLES-1:0]                full_i
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (CODES > SLOTS || SLOTS > 1 << INDEX_BITS || INDEX_BITS > 8) begin : g_bad_slots
            error_SLOTS_must_hold_CODES_and_fit_INDEX_BITS_of_at_most_8 u_error ();
        end
    endgenerate

    localparam integer INDICES = 1 << INDEX_BITS;
    localparam integer CODE_BITS = 1 + INDEX_BITS;

    reg                  loading_q, in_use_q;
    reg [INDEX_BITS-1:0] slot_q;
    reg [31:0]           sum_q;
    // Whether the value of the write in hand is a slot, and whether it is the checksum
    reg                  names_slot_q, is_sum_q;
    reg [TABLES-1:0]     full_q;

    wire [CODE_BITS-1:0]  own_code = {1'b1, slot_q};
    wire [INDEX_BITS-1:0] named_slot = word_i[INDEX_BITS-1:0];
    reg                   in_use_d;

    integer frame;
    always @* begin
        in_use_d = 1'b0;
        for (frame = 0; frame < FRAMES; frame = frame + 1)
            in_use_d = in_use_d || codes_in_use_i[frame*CODE_BITS +: CODE_BITS] == own_code;
    end

    wire writes = write_slot_i || write_word_i || write_next_i || write_checksum_i || write_stray_i;
    wire closes = write_checksum_i && is_sum_q && loading_q && full_q[TABLES-1];
    wire restarts = write_slot_i && names_slot_q;
    wire loads = (write_word_i || write_next_i) && loading_q && !full_q[TABLES-1];

    // One-hot: the first table that is not full
    wire [TABLES-1:0] in_hand = ~full_q & {full_q[TABLES-2:0], 1'b1};
    wire              node_is_sound;

    pacstack_node_check #(.DEPTH(DEPTH), .NODE_LEVEL(NODE_LEVEL), .NODE_STRIDE(NODE_STRIDE), .METRIC_BITS(METRIC_BITS)) u_node_check (
        .clk_i(clk_i), .restart_i(restart_o), .load_i(loads_o[TABLES-1]),
        .level_i(word_i[2:0]), .more_i(word_i[3]), .bias_i(word_i[8+2*NODE_LEVEL +: METRIC_BITS]), .is_sound_o(node_is_sound)
    );

    // Only its last node ends the table of nodes.
    wire is_sound = !in_hand[TABLES-1] || write_word_i && node_is_sound;
    wire goes_on = restarts || loads && is_sound;

    always @(posedge clk_i) begin
        names_slot_q <= offered_i < SLOTS;
        is_sum_q <= offered_i == sum_q;
        in_use_q <= in_use_d;

        restart_o <= !reset_i && restarts;
        loads_o <= !reset_i && loads && write_word_i ? in_hand : {TABLES{1'b0}};
        ends_o <= !reset_i && loads && write_next_i ? in_hand : {TABLES{1'b0}};
        full_q <= full_i;

        if (restarts) {slot_q, sum_q} <= {named_slot, SIGNATURE};
        else if (loads) sum_q <= {sum_q[30:0], sum_q[31]} + word_i;

        if (reset_i) begin
            loading_q <= 1'b0;
            filled_o <= {INDICES{1'b1}} >> (INDICES - CODES);
            in_ram_o <= {INDICES{1'b0}};
        end else if (writes) begin
            loading_q <= goes_on;
            if (restarts) filled_o[named_slot] <= 1'b0;
            if (closes) filled_o[slot_q] <= 1'b1;
            if (closes) in_ram_o[slot_q] <= 1'b1;
        end
    end

    assign waits_o = loading_q && in_use_q;
    assign refuses_o = writes && !goes_on && !closes;
    assign status_o = {waits_o, loading_q};
    assign state_o = {filled_o[asked_i] && in_ram_o[asked_i], filled_o[asked_i]};

endmodule

`default_nettype wire
