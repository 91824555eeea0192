// Stores the LLRs of each level of the code tree above the node in hand, and computes them with f and g steps as
// pacstack_descent directs. There is one such memory, not one for each path: after a path switch, its contents are
// computed again. Only the leftmost block of each level in RAM is the same for all paths, so it has a place of its own.
//
// Level s holds 2^s LLRs. The wide levels, which have more than LANES, share one row of f/g lanes. Those with at
// least 4 * LANES are stored in a pair of RAMs, one for each half. Each narrow level has registers and a row of
// lanes of its own, so that no multiplexer stands between one step and the next. The last step of a descent also
// writes the node register, from which the node is scored.

`default_nettype none

module pacstack_llr_memory #(
    // log2 of the mother code's length
    parameter integer DEPTH = 7,
    // log2 of LANES, the LLRs that are computed in a clock
    parameter integer LANE_LEVEL = 4,
    // The lowest level that is built
    parameter integer MIN_LEVEL = 2,
    // log2 of the node register's length
    parameter integer NODE_LEVEL = 4,
    // Bit s is set if some node has level s
    parameter [15:0] NODE_LEVELS = 16'h001c,
    // Bits in an internal LLR
    parameter integer INTERNAL_BITS = 6,
    // 1 if the partial sums lie far from the lanes. A wide lane then has both its results ready before its sum arrives.
    parameter [0:0] FAR_SUMS = 1'b0
) (
    input  wire                                   clk_i,
    input  wire                                   running_i,
    // A path from the stack is launched in this clock.
    input  wire                                   resuming_i,

    // The level that is computed from the channel
    input  wire [3:0]                             top_level_i,

    // From pacstack_descent
    input  wire                                   fetch_i,
    input  wire [3:0]                             fetch_level_i,
    input  wire [DEPTH-LANE_LEVEL-2:0]            fetch_chunk_i,
    input  wire                                   compute_i,
    input  wire [3:0]                             compute_level_i,
    input  wire [DEPTH-LANE_LEVEL-2:0]            compute_chunk_i,

    // Bit s of the node's first position is 1 if the node lies in a right half at level s, which takes g, not f.
    input  wire [DEPTH-1:0]                       node_start_i,
    input  wire [3:0]                             node_level_i,
    // The partial sums of level s are the 2^s bits from bit 2^s up.
    input  wire [(1<<DEPTH)-1:1<<MIN_LEVEL]       sums_i,
    // A shortcut computes g for the right half beside the node, from sums that are only now being committed.
    input  wire                                   shortcut_i,
    input  wire [(2<<NODE_LEVEL)-1:1]             shortcut_sums_i,
    input  wire [(INTERNAL_BITS<<LANE_LEVEL)-1:0] channel_left_i,
    input  wire [(INTERNAL_BITS<<LANE_LEVEL)-1:0] channel_right_i,

    // The node register, which never holds minus zero. The positions beyond the node's size hold the largest positive LLR.
    output wire [(INTERNAL_BITS<<NODE_LEVEL)-1:0] node_llrs_o
);

    // A bad parameter instantiates a module that does not exist, so the tool stops with that name as the reason.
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
    localparam integer ROW_BITS = LANES * INTERNAL_BITS;
    localparam integer CHUNK_BITS = DEPTH - LANE_LEVEL - 1;
    localparam [3:0] LOWEST_WIDE = LANE_LEVEL[3:0] + 4'd1;

    // How many chunks of LANES LLRs a level has. That is a power of two, so the result is also one-hot.
    function [CHUNK_BITS:0] chunks(input [3:0] level);
        integer above;
        for (above = 0; above <= CHUNK_BITS; above = above + 1) chunks[above] = level == LANE_LEVEL[3:0] + above[3:0];
    endfunction

    // ---- Wide levels ----

    // A level of C chunks has its partial sums, and its parent's LLRs, in words C to 2C - 1.
    wire [CHUNK_BITS:0] fetch_chunks = chunks(fetch_level_i);
    wire                unused_narrow = fetch_chunks[0];
    wire [15:0]         turns = {{(16 - DEPTH){1'b0}}, node_start_i};
    // After a commit, a descent always starts with g, since the node has just finished a left half.
    wire                is_g_d = running_i && !compute_i || turns[fetch_level_i];

    wire                reads_stored;
    wire [ROW_BITS-1:0] stored_left, stored_right, wide_result;

    genvar i, s, c;
    generate
        if (CHUNK_BITS > 1) begin : g_rams
            wire [CHUNK_BITS:0]   compute_chunks = chunks(compute_level_i);
            wire [CHUNK_BITS-1:0] half = compute_chunks[CHUNK_BITS:1];
            wire                  unused_single = compute_chunks[0];
            wire                  write = compute_i && compute_level_i > LOWEST_WIDE;
            wire                  to_right = |(compute_chunk_i & half);
            wire [CHUNK_BITS-1:0] fetch_word = fetch_chunks[CHUNK_BITS-1:0] | fetch_chunk_i;

            // Bit s is set if the node lies in the leftmost block of level s.
            wire [15:0] leftmost;
            for (s = 0; s < 16; s = s + 1) begin : g_leftmost
                assign leftmost[s] = s > LANE_LEVEL + 1 && s < DEPTH && ~|turns[15:s];
            end

            wire [15:0]         parent_leftmost = leftmost >> 1;
            wire [CHUNK_BITS:0] read_address = {parent_leftmost[fetch_level_i], fetch_word};
            wire [CHUNK_BITS:0] write_address = {leftmost[compute_level_i], compute_chunk_i | half};

            assign reads_stored = (running_i || resuming_i) && fetch_i && fetch_level_i < top_level_i;

            pacstack_ram #(.WIDTH(ROW_BITS), .WORDS(2 << CHUNK_BITS)) u_left (
                .clk(clk_i),
                .write(write && !to_right), .write_address(write_address), .write_data(wide_result),
                .read(reads_stored), .read_address(read_address), .read_data(stored_left)
            );

            pacstack_ram #(.WIDTH(ROW_BITS), .WORDS(2 << CHUNK_BITS)) u_right (
                .clk(clk_i),
                .write(write && to_right), .write_address(write_address), .write_data(wide_result),
                .read(reads_stored), .read_address(read_address), .read_data(stored_right)
            );
        end else begin : g_channel_only
            assign {reads_stored, stored_left, stored_right} = {1'b0, channel_left_i, channel_right_i};
            wire unused_fetch = &{1'b0, fetch_i, resuming_i, top_level_i};
        end

        for (i = 0; i < LANES; i = i + 1) begin : g_wide
            // A descent's first chunk comes right after the commit or launch that writes its partial sum, so that
            // sum is taken straight from its register. The sum for a later chunk is picked a clock ahead, which
            // shortens the path.
            wire [CHUNK_BITS:1] first_sums, later_sums;
            (* dont_touch = "true", dont_merge *) reg [CHUNK_BITS:1] first_level_q;
            (* dont_touch = "true", dont_merge *) reg                later_sum_q, is_g_q, is_stored_q;

            for (s = 1; s <= CHUNK_BITS; s = s + 1) begin : g_level
                wire [(1<<s)-1:0] own_sums;
                for (c = 0; c < 1 << s; c = c + 1) begin : g_chunk
                    assign own_sums[c] = sums_i[((1<<s)+c)*LANES+i];
                end
                assign {first_sums[s], later_sums[s]} = {own_sums[0], own_sums[fetch_chunk_i[s-1:0]]};
            end

            // The lanes lie far apart, so `keep`, and `dont_touch` and `dont_merge` above, give each its own copy of these.
            (* keep *) always @(posedge clk_i) begin
                first_level_q <= compute_i ? {CHUNK_BITS{1'b0}} : fetch_chunks[CHUNK_BITS:1];
                {is_g_q, is_stored_q} <= {is_g_d, reads_stored};
            end

            always @(posedge clk_i) later_sum_q <= compute_i && |(later_sums & fetch_chunks[CHUNK_BITS:1]);

            localparam integer LANE = i * INTERNAL_BITS;

            localparam [0:0] PLAIN_ZERO = NODE_LEVEL > LANE_LEVEL;

            wire                     sum = later_sum_q || |(first_sums & first_level_q);
            wire [INTERNAL_BITS-1:0] left = is_stored_q ? stored_left[LANE +: INTERNAL_BITS] : channel_left_i[LANE +: INTERNAL_BITS];
            wire [INTERNAL_BITS-1:0] right = is_stored_q ? stored_right[LANE +: INTERNAL_BITS] : channel_right_i[LANE +: INTERNAL_BITS];

            if (FAR_SUMS) begin : g_both
                // Synthesis knows no distances, and would move the choice back into the lane.
                (* keep *) wire [INTERNAL_BITS-1:0] for_zero, for_one;

                pacstack_fg_lanes #(.LANES(2), .INTERNAL_BITS(INTERNAL_BITS), .PLAIN_ZERO(PLAIN_ZERO)) u_lanes (
                    .is_g_i(is_g_q), .sums_i(2'b10), .left_i({2{left}}), .right_i({2{right}}), .result_o({for_one, for_zero})
                );

                assign wide_result[LANE +: INTERNAL_BITS] = sum ? for_one : for_zero;
            end else begin : g_one
                pacstack_fg_lanes #(.LANES(1), .INTERNAL_BITS(INTERNAL_BITS), .PLAIN_ZERO(PLAIN_ZERO)) u_lane (
                    .is_g_i(is_g_q), .sums_i(sum), .left_i(left), .right_i(right), .result_o(wide_result[LANE +: INTERNAL_BITS])
                );
            end
        end
    endgenerate

    // ---- Narrow levels ----

    // In both vectors, level s is the 2^s LLRs from LLR 2^s up. The lowest wide level is held here too, since it is
    // the parent of the highest narrow one.
    localparam integer WIDE_LEFT = 2 * ROW_BITS, WIDE_RIGHT = 3 * ROW_BITS;
    reg  [4*ROW_BITS-1:INTERNAL_BITS<<(MIN_LEVEL+1)] held_q;
    wire [2*ROW_BITS-1:INTERNAL_BITS<<MIN_LEVEL]     narrow_results;

    always @(posedge clk_i) begin
        if (compute_i && compute_level_i == LOWEST_WIDE) begin
            if (compute_chunk_i[0]) held_q[WIDE_RIGHT +: ROW_BITS] <= wide_result;
            else held_q[WIDE_LEFT +: ROW_BITS] <= wide_result;
        end
    end

    generate
        for (s = MIN_LEVEL; s <= LANE_LEVEL; s = s + 1) begin : g_narrow
            localparam integer BITS = INTERNAL_BITS << s;
            localparam integer PARENT_LEFT = 2 * BITS, PARENT_RIGHT = 3 * BITS;

            wire              is_g;
            wire [(1<<s)-1:0] sums;

            if (NODE_LEVELS[s]) begin : g_has_nodes
                assign is_g = node_start_i[s] || shortcut_i;
                assign sums = shortcut_i ? shortcut_sums_i[1<<s +: 1<<s] : sums_i[1<<s +: 1<<s];
            end else begin : g_has_none
                assign {is_g, sums} = {node_start_i[s], sums_i[1<<s +: 1<<s]};
            end

            pacstack_fg_lanes #(.LANES(1 << s), .INTERNAL_BITS(INTERNAL_BITS), .PLAIN_ZERO(NODE_LEVELS[s])) u_lanes (
                .is_g_i(is_g), .left_i(held_q[PARENT_LEFT +: BITS]), .right_i(held_q[PARENT_RIGHT +: BITS]),
                .sums_i(sums), .result_o(narrow_results[BITS +: BITS])
            );

            if (s > MIN_LEVEL) begin : g_hold
                always @(posedge clk_i)
                    if (compute_i && compute_level_i == s[3:0]) held_q[BITS +: BITS] <= narrow_results[BITS +: BITS];
            end
        end
    endgenerate

    // ---- The node register ----

    localparam [INTERNAL_BITS-1:0] PADDING = {1'b0, {(INTERNAL_BITS - 1){1'b1}}};

    // For lint: the lowest level's results are unused if every node is larger than that, and only the narrow levels
    // that have nodes have shortcuts.
    wire unused_results = &{1'b0, narrow_results, shortcut_i, shortcut_sums_i};
    wire at_node = compute_i && compute_level_i == node_level_i;

    generate
        for (i = 0; i < 1 << NODE_LEVEL; i = i + 1) begin : g_node
            localparam integer CHUNK = i / LANES;

            // A chain of multiplexers picks this position's LLR from the node's level. It has a link only for the
            // levels at which the code has nodes.
            for (s = 0; s <= NODE_LEVEL; s = s + 1) begin : g_source
                wire [INTERNAL_BITS-1:0] below, llr;

                if (s == 0) begin : g_padding
                    assign below = PADDING;
                end else begin : g_chain
                    assign below = g_source[s-1].llr;
                end

                if (!NODE_LEVELS[s] || i >= 1 << s) begin : g_absent
                    assign llr = below;
                end else if (s > LANE_LEVEL) begin : g_chunked
                    assign llr = node_level_i == s[3:0] ? wide_result[(i%LANES)*INTERNAL_BITS +: INTERNAL_BITS] : below;
                end else begin : g_narrow
                    localparam integer SOURCE = ((1 << s) + i) * INTERNAL_BITS;
                    assign llr = node_level_i == s[3:0] ? narrow_results[SOURCE +: INTERNAL_BITS] : below;
                end
            end

            // A wide node arrives chunk by chunk. A position is written by every chunk up to its own, and so ends
            // up with the right LLR.
            wire passed = NODE_LEVEL > LANE_LEVEL && node_level_i >= LOWEST_WIDE
                          && {1'b0, compute_chunk_i} > CHUNK[CHUNK_BITS:0];
            reg [INTERNAL_BITS-1:0] llr_q;

            always @(posedge clk_i) if (at_node && !passed) llr_q <= g_source[NODE_LEVEL].llr;

            assign node_llrs_o[i*INTERNAL_BITS +: INTERNAL_BITS] = llr_q;
        end
    endgenerate

endmodule

`default_nettype wire
