// Undoes a rate matching that may send the bits in any order, as 5G NR does. It first stores a whole frame. Then it
// walks an address map, which says where in the frame the LLRs of each position of the mother code are. It adds up
// the copies of a position, rounds and saturates the sum, and writes whole words. A punctured position gets an LLR
// of 0, and a shortened one the largest positive LLR.
//
// A row of the map serves a group of 2^PORT_LEVEL neighbouring positions. If those were sent several times, the
// group takes a row for each copy. A row is {ends_group, entries}, with the first position's entry lowest, and an
// entry is {shortened, take, index}. If `take` is set, the LLR at `index` in the frame is added to the position's
// sum.
//
// The walk ends at last_row_i whatever the rows hold, so a wrong map cannot hang the stream. If the words are wider
// than the beats, a short code's map may give too few of them. The walk then goes on with shortened positions.

`default_nettype none

module pacstack_gather #(
    // log2 of the mother code's length
    parameter integer DEPTH = 7,
    // log2 of the LLRs in a beat, and in a word
    parameter integer LANE_LEVEL = 4,
    parameter integer WORD_LEVEL = 4,
    // log2 of the LLRs that are fetched in a clock. Each needs a read port, and so its own copy of the frame's RAM.
    parameter integer PORT_LEVEL = 2,
    // log2 of the length to which the walk pads a mother code, or 0 if every map is long enough
    parameter integer PADDED_DEPTH = 0,
    // Bits in the number of a beat
    parameter integer BEAT_BITS = 3,
    // Bits in the number of a row of the map
    parameter integer ROW_BITS = 5,
    // Bits that hold the sum of a position's bytes
    parameter integer SUM_BITS = 9,
    // A sum saturates at this width
    parameter integer CHANNEL_BITS = 5,
    // Bits in an LLR of a word, which is {sign, magnitude}. A shortened position uses this whole range.
    parameter integer WORD_BITS = 6,
    // 1 if a positive input stands for bit 1
    parameter [0:0] POSITIVE_ONE = 1'b0,
    // 1 to give the map and the frame's RAM a further clock each, as they need where they span many block RAMs
    parameter integer SLACK = 0
) (
    input  wire                                             clk_i,
    input  wire                                             reset_i,

    // These describe the frame's code, and must be steady from its first beat to its last word.
    input  wire [BEAT_BITS-1:0]                             last_beat_i,
    input  wire [ROW_BITS-1:0]                              last_row_i,
    // How many levels the map's code has fewer than the longest
    input  wire [2:0]                                       skipped_i,
    // How many low bits are rounded off each sum
    input  wire [1:0]                                       shift_i,

    // The address map, whose row comes 1 + SLACK clocks after the read
    output wire                                             map_read_o,
    output wire [ROW_BITS-1:0]                              map_address_o,
    input  wire [((BEAT_BITS+LANE_LEVEL+2)<<PORT_LEVEL):0]  map_row_i,

    input  wire [(8<<LANE_LEVEL)-1:0]                       tdata_i,
    input  wire                                             tvalid_i,
    output reg                                              tready_o,
    input  wire                                             tlast_i,
    // The beat's frame may hold beats of another stream.
    input  wire                                             mixed_i,

    // The words cannot be stalled. Once word_ready_i is high, it must stay high until the frame's last word.
    output reg                                              word_valid_o,
    input  wire                                             word_ready_i,
    output reg  [DEPTH-WORD_LEVEL-1:0]                      word_index_o,
    output reg  [(WORD_BITS<<WORD_LEVEL)-1:0]               word_o,
    output reg                                              word_last_o,
    // With word_last_o: the frame was mixed, or had the wrong length, since tlast came early or late.
    output reg                                              misshapen_o
);

    localparam integer LANES = 1 << LANE_LEVEL;
    localparam integer WORD_LANES = 1 << WORD_LEVEL;
    localparam integer PORTS = 1 << PORT_LEVEL;
    localparam integer INDEX_BITS = BEAT_BITS + LANE_LEVEL;
    localparam integer ENTRY_BITS = INDEX_BITS + 2;
    localparam integer MAG_BITS = CHANNEL_BITS - 1;
    localparam integer GROUP_BITS = DEPTH - PORT_LEVEL;
    localparam integer LAST_IN_WORD = WORD_LANES / PORTS - 1;

    localparam [DEPTH:0] ONE_GROUP = 1, LEAST_GROUPS = ONE_GROUP << PADDED_DEPTH >> PORT_LEVEL;
    localparam [ENTRY_BITS-1:0] SHORTENED = {1'b1, {(ENTRY_BITS - 1){1'b0}}};

    localparam [1:0] LOAD = 2'd0, WAIT = 2'd1, FETCH = 2'd2, DRAIN = 2'd3;

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
    generate
        if (PORT_LEVEL < 0 || PORT_LEVEL > WORD_LEVEL || WORD_LEVEL > DEPTH - 2) begin : g_bad_lanes
            error_PORT_LEVEL_and_WORD_LEVEL_must_rise_from_0_to_DEPTH_minus_2 u_error ();
        end
        if (CHANNEL_BITS < 2 || CHANNEL_BITS > 8 || WORD_BITS < CHANNEL_BITS) begin : g_bad_bits
            error_CHANNEL_BITS_must_be_from_2_to_8_and_fit_WORD_BITS u_error ();
        end
        if (SUM_BITS < 9) begin : g_bad_sum
            error_SUM_BITS_must_be_at_least_9 u_error ();
        end
    endgenerate

    // ---- Loading a frame, then walking the map ----

    reg [1:0]           state_q, state_d;
    reg [BEAT_BITS-1:0] beat_q;
    reg                 overrun_q;
    reg [ROW_BITS-1:0]  row_q;
    // The rows of padding that are still to come, and whether the map has ended
    reg [DEPTH:0]       lacking_q;
    reg                 padding_q;

    wire           taken = tvalid_i && tready_o;
    wire [DEPTH:0] mapped_groups = ONE_GROUP << GROUP_BITS >> skipped_i;
    wire           pads = PADDED_DEPTH > 0 && padding_q;
    wire           walk_ends = pads ? lacking_q == ONE_GROUP : row_q == last_row_i && (PADDED_DEPTH == 0 || ~|lacking_q);

    assign map_read_o = state_q == FETCH;
    assign map_address_o = row_q;

    always @* begin
        state_d = state_q;
        case (state_q)
            LOAD:    if (taken && tlast_i) state_d = WAIT;
            WAIT:    if (word_ready_i) state_d = FETCH;
            FETCH:   if (walk_ends) state_d = DRAIN;
            default: if (word_last_o) state_d = LOAD;
        endcase
    end

    always @(posedge clk_i) begin
        state_q <= reset_i ? LOAD : state_d;
        tready_o <= !reset_i && state_d == LOAD;
        row_q <= map_read_o ? row_q + 1'b1 : {ROW_BITS{1'b0}};
        padding_q <= map_read_o && (padding_q || row_q == last_row_i);
        // Both counts are powers of two, so this is their difference, or 0 if the map is long enough.
        if (!map_read_o) lacking_q <= LEAST_GROUPS - ONE_GROUP & ~(mapped_groups - ONE_GROUP);
        else if (pads) lacking_q <= lacking_q - ONE_GROUP;
        if (taken) misshapen_o <= mixed_i || overrun_q || beat_q != last_beat_i;
        if (reset_i || taken && tlast_i) begin
            beat_q <= {BEAT_BITS{1'b0}};
            overrun_q <= 1'b0;
        end else if (taken) begin
            beat_q <= beat_q + 1'b1;
            overrun_q <= overrun_q || beat_q == last_beat_i;
        end
    end

    // ---- A row's stages: the map's output, the entry, the beat, the byte and the sum ----

    localparam integer ENTRY = 2 + SLACK, BEAT = ENTRY + 1, SUM = BEAT + 2 + SLACK;
    // A byte is picked in two steps: first one from each stretch of the beat, and then the stretch.
    localparam integer STRETCH = 1 << LANE_LEVEL / 2;
    localparam integer STRETCHES = LANES / STRETCH;

    // Bit s of each of these belongs to the row in stage s.
    reg [SUM:1]    valid_q, last_q;
    reg [SUM:BEAT] ends_group_q;
    reg [ENTRY:1]  pads_q;

    // The map and the table that gives the shift may lie far away, so each takes a whole clock to get here.
    reg [PORTS*ENTRY_BITS:0] map_row_q;
    reg [1:0]                shift_q;

    wire                        ends_group;
    wire [PORTS*ENTRY_BITS-1:0] entries;

    assign {ends_group, entries} = pads_q[ENTRY] ? {1'b1, {PORTS{SHORTENED}}} : map_row_q;

    always @(posedge clk_i) begin
        {map_row_q, shift_q} <= {map_row_i, shift_i};
        valid_q <= reset_i ? {SUM{1'b0}} : {valid_q[SUM-1:1], map_read_o};
        last_q <= reset_i ? {SUM{1'b0}} : {last_q[SUM-1:1], map_read_o && walk_ends};
        pads_q <= {pads_q[ENTRY-1:1], pads};
        ends_group_q <= {ends_group_q[SUM-1:BEAT], ends_group};
    end

    wire                       group_done = valid_q[SUM] && ends_group_q[SUM];
    wire [SUM_BITS-1:0]        half = {{(SUM_BITS - 1){1'b0}}, 1'b1} << shift_q >> 1;
    wire [PORTS*WORD_BITS-1:0] group;

    genvar i, s;
    generate
        for (i = 0; i < PORTS; i = i + 1) begin : g_port
            wire                  shortened, take;
            wire [INDEX_BITS-1:0] index;
            wire [BEAT_BITS-1:0]  beat_number = index[LANE_LEVEL +: BEAT_BITS];
            wire [LANES*8-1:0]    beat;

            assign {shortened, take, index} = entries[i*ENTRY_BITS +: ENTRY_BITS];

            pacstack_ram #(.WIDTH(LANES * 8), .WORDS(1 << BEAT_BITS)) u_frame (
                .clk(clk_i), .write(taken && !reset_i), .write_address(beat_q), .write_data(tdata_i),
                .read(valid_q[ENTRY]), .read_address(beat_number), .read_data(beat)
            );

            reg [INDEX_BITS-1:0] index_q;
            reg                  take_q;
            reg [SUM:BEAT]       shortened_q;
            reg [7:0]            byte_q;
            reg [SUM_BITS-1:0]   sum_q;

            wire [INDEX_BITS-1:0]  offset = index_q % STRETCH[INDEX_BITS-1:0];
            wire [INDEX_BITS-1:0]  stretch;
            wire [STRETCHES*8-1:0] candidates_d, candidates;
            wire                   takes;

            for (s = 0; s < STRETCHES; s = s + 1) begin : g_stretch
                wire [STRETCH*8-1:0] bytes = beat[s*STRETCH*8 +: STRETCH*8];

                assign candidates_d[8*s +: 8] = bytes[8*offset +: 8];
            end

            pacstack_hold #(.WIDTH(1 + INDEX_BITS + STRETCHES * 8), .CLOCKS(SLACK)) u_candidates (
                .clk_i(clk_i), .enable_i(1'b1),
                .word_i({take_q, (index_q >> LANE_LEVEL / 2) % STRETCHES[INDEX_BITS-1:0], candidates_d}),
                .word_o({takes, stretch, candidates})
            );

            // -128 counts as -127, so that both signs have the same range.
            wire [SUM_BITS-1:0] added = {{(SUM_BITS - 8){byte_q[7]}}, byte_q[7:1], byte_q[0] || byte_q == 8'h80};
            wire [SUM_BITS-1:0] earlier = valid_q[SUM] && !ends_group_q[SUM] ? sum_q : {SUM_BITS{1'b0}};

            always @(posedge clk_i) begin
                {take_q, index_q} <= {take, index};
                shortened_q <= {shortened_q[SUM-1:BEAT], shortened};
                byte_q <= takes ? candidates[8*stretch +: 8] : 8'd0;
                sum_q <= earlier + added;
            end

            wire                negative = sum_q[SUM_BITS-1];
            wire [SUM_BITS-1:0] magnitude = (negative ? half - sum_q : half + sum_q) >> shift_q;
            reg [WORD_BITS-1:0] llr;

            always @* begin
                llr = {WORD_BITS{1'b0}};
                llr[MAG_BITS-1:0] = magnitude[MAG_BITS-1:0] | {MAG_BITS{|magnitude[SUM_BITS-1:MAG_BITS]}};
                llr[WORD_BITS-1] = negative ^ POSITIVE_ONE;
            end

            assign group[i*WORD_BITS +: WORD_BITS] = shortened_q[SUM] ? {1'b0, {(WORD_BITS - 1){1'b1}}} : llr;
        end
    endgenerate

    // ---- Groups into words ----

    reg [GROUP_BITS-1:0] group_q;

    wire [(WORD_LANES+PORTS)*WORD_BITS-1:0] joined = {group, word_o};
    wire ends_word = (group_q & LAST_IN_WORD[GROUP_BITS-1:0]) == LAST_IN_WORD[GROUP_BITS-1:0];

    always @(posedge clk_i) begin
        word_valid_o <= !reset_i && (group_done && ends_word || last_q[SUM]);
        word_last_o <= !reset_i && last_q[SUM];
        word_index_o <= group_q[GROUP_BITS-1:WORD_LEVEL-PORT_LEVEL];
        if (group_done) word_o <= joined[PORTS*WORD_BITS +: WORD_LANES*WORD_BITS];
        if (state_q == WAIT) group_q <= {GROUP_BITS{1'b0}};
        else if (group_done) group_q <= group_q + 1'b1;
    end

    // For lint: the group that is shifted out has already left, as part of the word before.
    wire unused = &{1'b0, joined[PORTS*WORD_BITS-1:0]};

`ifndef SYNTHESIS
    // synthesis translate_off
    pacstack_assert #("no word is refused") a_word_taken (
        .clk_i(clk_i), .arm_i(reset_i), .holds_i(!word_valid_o || word_ready_i)
    );
    // synthesis translate_on
`endif

endmodule

`default_nettype wire
