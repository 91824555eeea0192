// The one LLR memory that all paths share, and its f/g lanes.
//
// Level s holds 2^s LLRs. The wide levels share one row of lanes and, from 4 * LANES LLRs up, a
// pair of RAMs. Each narrow level has a row of its own, so that no multiplexer stands between one
// step and the next. The last step of a descent also writes the node register.

`default_nettype none

module pacstack_llr_memory #(
    // log2 N
    parameter integer DEPTH = 7,
    // log2 LANES
    parameter integer LANE_LEVEL = 4,
    // The lowest level that is built
    parameter integer MIN_LEVEL = 2,
    // log2 of the node register's length
    parameter integer NODE_LEVEL = 4,
    // Bit s is set if some node has level s
    parameter [15:0] NODE_LEVELS = 16'h001c,
    // Bits in an internal LLR
    parameter integer LLR_BITS = 6
) (
    input  wire                                  clk,
    input  wire                                  running,

    // The level that is computed from the channel
    input  wire [3:0]                            top_level,

    // From pacstack_descent
    input  wire                                  fetch,
    input  wire [3:0]                            fetch_level,
    input  wire [DEPTH-LANE_LEVEL-2:0]           fetch_chunk,
    input  wire                                  compute,
    input  wire [3:0]                            compute_level,
    input  wire [DEPTH-LANE_LEVEL-2:0]           compute_chunk,

    // Bit s of the node's first position chooses g over f at level s
    input  wire [DEPTH-1:0]                      node_start,
    input  wire [3:0]                            node_level,
    // Level s has its partial sums at 2^s
    input  wire [(1<<DEPTH)-1:1<<MIN_LEVEL]      sums,
    input  wire [(LLR_BITS<<LANE_LEVEL)-1:0]     channel_left,
    input  wire [(LLR_BITS<<LANE_LEVEL)-1:0]     channel_right,

    // Padded with the largest positive LLR
    output wire [(LLR_BITS<<NODE_LEVEL)-1:0]     node_llrs
);

    // No such modules exist, so elaboration stops and shows the name.
    generate
        if (LANE_LEVEL < 0 || LANE_LEVEL > DEPTH - 2) begin : g_bad_lanes
            error_LANE_LEVEL_must_be_from_0_to_DEPTH_minus_2 u_error ();
        end
        if (MIN_LEVEL > LANE_LEVEL) begin : g_bad_lowest
            error_MIN_LEVEL_must_not_exceed_LANE_LEVEL u_error ();
        end
        if (|(NODE_LEVELS & ~(16'hffff << MIN_LEVEL & ~(16'hfffe << NODE_LEVEL)))) begin : g_bad_levels
            error_NODE_LEVELS_must_lie_from_MIN_LEVEL_to_NODE_LEVEL u_error ();
        end
    endgenerate

    localparam integer LANES = 1 << LANE_LEVEL;
    localparam integer ROW_BITS = LANES * LLR_BITS;
    localparam integer CHUNK_BITS = DEPTH - LANE_LEVEL - 1;
    localparam [3:0] LOWEST_WIDE = LANE_LEVEL[3:0] + 4'd1;

    // The chunks of a wide level
    function [CHUNK_BITS:0] chunks(input [3:0] level);
        integer above;
        for (above = 0; above <= CHUNK_BITS; above = above + 1) chunks[above] = level == LANE_LEVEL[3:0] + above[3:0];
    endfunction

    // ---- Wide levels ----

    // A level of C chunks has its partial sums, and its parent's LLRs, in words C to 2C - 1.
    wire [CHUNK_BITS:0] fetch_chunks = chunks(fetch_level);
    wire                unused_narrow = fetch_chunks[0];
    wire [15:0]         turns = {{(16 - DEPTH){1'b0}}, node_start};
    // After a commit, the descent starts with g.
    wire                is_g_d = running && !compute || turns[fetch_level];

    wire                reads_stored;
    wire [ROW_BITS-1:0] stored_left, stored_right, wide_result;

    genvar i, s, c;
    generate
        if (CHUNK_BITS > 1) begin : g_rams
            wire [CHUNK_BITS:0]   compute_chunks = chunks(compute_level);
            wire [CHUNK_BITS-1:0] half = compute_chunks[CHUNK_BITS:1];
            wire                  unused_single = compute_chunks[0];
            wire                  write = compute && compute_level > LOWEST_WIDE;
            wire                  to_right = |(compute_chunk & half);
            wire [CHUNK_BITS-1:0] fetch_word = fetch_chunks[CHUNK_BITS-1:0] | fetch_chunk;

            assign reads_stored = running && fetch && fetch_level < top_level;

            pacstack_ram #(.WIDTH(ROW_BITS), .WORDS(1 << CHUNK_BITS)) u_left (
                .clk(clk),
                .write(write && !to_right), .write_address(compute_chunk | half), .write_data(wide_result),
                .read(reads_stored), .read_address(fetch_word), .read_data(stored_left)
            );

            pacstack_ram #(.WIDTH(ROW_BITS), .WORDS(1 << CHUNK_BITS)) u_right (
                .clk(clk),
                .write(write && to_right), .write_address(compute_chunk | half), .write_data(wide_result),
                .read(reads_stored), .read_address(fetch_word), .read_data(stored_right)
            );
        end else begin : g_channel_only
            assign {reads_stored, stored_left, stored_right} = {1'b0, channel_left, channel_right};
            wire unused_fetch = &{1'b0, fetch, top_level};
        end

        for (i = 0; i < LANES; i = i + 1) begin : g_wide
            // A descent's first chunk follows a commit or a launch, so its partial sum comes straight from its
            // register. That of a later chunk is picked a clock ahead.
            wire [CHUNK_BITS:1] first_sums, later_sums;
            reg  [CHUNK_BITS:1] first_level_q;
            reg                 later_sum_q, is_g_q, is_stored_q;

            for (s = 1; s <= CHUNK_BITS; s = s + 1) begin : g_level
                wire [(1<<s)-1:0] own_sums;
                for (c = 0; c < 1 << s; c = c + 1) begin : g_chunk
                    assign own_sums[c] = sums[((1<<s)+c)*LANES+i];
                end
                assign {first_sums[s], later_sums[s]} = {own_sums[0], own_sums[fetch_chunk[s-1:0]]};
            end

            // Lanes lie far apart on a chip, so each keeps its own copy of these.
            (* keep *) always @(posedge clk) begin
                first_level_q <= compute ? {CHUNK_BITS{1'b0}} : fetch_chunks[CHUNK_BITS:1];
                {is_g_q, is_stored_q} <= {is_g_d, reads_stored};
            end

            always @(posedge clk) later_sum_q <= compute && |(later_sums & fetch_chunks[CHUNK_BITS:1]);

            pacstack_fg_lanes #(.LANES(1), .LLR_BITS(LLR_BITS)) u_lane (
                .is_g(is_g_q), .sums(later_sum_q || |(first_sums & first_level_q)),
                .left(is_stored_q ? stored_left[i*LLR_BITS +: LLR_BITS] : channel_left[i*LLR_BITS +: LLR_BITS]),
                .right(is_stored_q ? stored_right[i*LLR_BITS +: LLR_BITS] : channel_right[i*LLR_BITS +: LLR_BITS]),
                .result(wide_result[i*LLR_BITS +: LLR_BITS])
            );
        end
    endgenerate

    // ---- Narrow levels ----

    // Both vectors hold level s from LLR 2^s on.
    reg  [4*ROW_BITS-1:LLR_BITS<<(MIN_LEVEL+1)] held_q;
    wire [2*ROW_BITS-1:LLR_BITS<<MIN_LEVEL]     narrow_results;

    always @(posedge clk) begin
        if (compute && compute_level == LOWEST_WIDE) begin
            if (compute_chunk[0]) held_q[3*ROW_BITS +: ROW_BITS] <= wide_result;
            else held_q[2*ROW_BITS +: ROW_BITS] <= wide_result;
        end
    end

    generate
        for (s = MIN_LEVEL; s <= LANE_LEVEL; s = s + 1) begin : g_narrow
            localparam integer BITS = LLR_BITS << s;

            pacstack_fg_lanes #(.LANES(1 << s), .LLR_BITS(LLR_BITS)) u_lanes (
                .is_g(node_start[s]), .left(held_q[2*BITS +: BITS]), .right(held_q[3*BITS +: BITS]),
                .sums(sums[1<<s +: 1<<s]), .result(narrow_results[BITS +: BITS])
            );

            if (s > MIN_LEVEL) begin : g_hold
                always @(posedge clk)
                    if (compute && compute_level == s[3:0]) held_q[BITS +: BITS] <= narrow_results[BITS +: BITS];
            end
        end
    endgenerate

    // ---- The node register ----

    localparam [LLR_BITS-1:0] PADDING = {1'b0, {(LLR_BITS - 1){1'b1}}};

    // The lowest level's results go nowhere if every node is above it.
    wire unused_results = &{1'b0, narrow_results};
    wire at_node = compute && compute_level == node_level;

    generate
        for (i = 0; i < 1 << NODE_LEVEL; i = i + 1) begin : g_node
            localparam integer CHUNK = i / LANES;

            // Each stage offers this position's result at one level, if nodes of that level exist.
            for (s = 0; s <= NODE_LEVEL; s = s + 1) begin : g_source
                wire [LLR_BITS-1:0] below, llr;

                if (s == 0) begin : g_padding
                    assign below = PADDING;
                end else begin : g_chain
                    assign below = g_source[s-1].llr;
                end

                if (!NODE_LEVELS[s] || i >= 1 << s) begin : g_absent
                    assign llr = below;
                end else if (s > LANE_LEVEL) begin : g_chunked
                    assign llr = node_level == s[3:0] ? wide_result[(i%LANES)*LLR_BITS +: LLR_BITS] : below;
                end else begin : g_narrow
                    assign llr = node_level == s[3:0] ? narrow_results[((1<<s)+i)*LLR_BITS +: LLR_BITS] : below;
                end
            end

            // Chunks come in order, so the last write to a position is its own chunk's.
            wire passed = NODE_LEVEL > LANE_LEVEL && node_level >= LOWEST_WIDE
                          && {1'b0, compute_chunk} > CHUNK[CHUNK_BITS:0];
            reg [LLR_BITS-1:0] llr_q;

            always @(posedge clk) if (at_node && !passed) llr_q <= g_source[NODE_LEVEL].llr;

            assign node_llrs[i*LLR_BITS +: LLR_BITS] = llr_q;
        end
    endgenerate

endmodule

`default_nettype wire
